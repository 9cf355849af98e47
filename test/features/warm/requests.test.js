const assert = require('node:assert/strict');
const { once } = require('node:events');
const http = require('node:http');
const { test } = require('node:test');
const { compare, isKept, isWarm } = require('./compare');
const { late } = require('./habits');

/** A server that answers `/N` with status N, and with the number of that connection's requests. */
async function serve(t) {
  const server = http.createServer(({ url, socket }, response) => {
    socket.requests = (socket.requests ?? 0) + 1;
    if (url !== '/never') response.writeHead(Number(url.slice(1))).end(`${socket.requests}`);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  const { port } = server.address();
  return { PORT: port, URL: `http://127.0.0.1:${port}` };
}

const URL = 'process.env.URL';
const get = (
  then,
) => `require('http').get(${URL} + '/500', (response) => response.on('data', (body) => {
  console.log(response.statusCode, String(body)); ${then} }))`;

/** Each prints `answered`, or a status of 500, once it has been called back. */
const CLIENTS = {
  'a connection': `const socket = require('net').connect(process.env.PORT, '127.0.0.1', () => {
    console.log('answered'); socket.end(); }).resume()`,
  'a refused connection':
    "require('net').connect('absent').on('error', () => console.log('answered'))",
  'a lookup': "require('dns').lookup('localhost', (error) => console.log(error ?? 'answered'))",
  'a promised lookup':
    "require('dns').promises.lookup('localhost').then(() => console.log('answered'))",
  'a server on a name': `const server = require('net').createServer().listen(0, 'localhost', () => {
    console.log('answered'); server.close(); })`,
  'http.get': get('process.exitCode = 1'),
  'an exit in a response': get('process.exit(2)'),
  fetch: `fetch(${URL} + '/500').then(async (response) => {
    console.log(response.status, await response.text(), response instanceof Response);
    console.log(performance.getEntriesByType('resource').length < 2); process.exitCode = 1; })`,
  'an exit after fetch': `fetch(${URL} + '/500').then(async (response) => {
    console.log(response.status, await response.text()); process.exit(2); })`,
  'a request that is given up': `fetch(${URL} + '/never', { signal: AbortSignal.timeout(200) })
    .catch((error) => console.log('answered', error.name))`,
};

const isAnswered = (check) => (name, warmth, log) => {
  assert.equal(log.match(/\| (answered|500)/g)?.length, 2, log);
  check(name, warmth);
};

test('a request calls back, and its connection ends with the call', async (t) =>
  compare(t, CLIENTS, isAnswered(isKept), { env: await serve(t) }));

test('a request from an exported main calls back', async (t) =>
  compare(t, CLIENTS, isAnswered(isWarm), { env: await serve(t), asMain: true }));

const ABANDONED = {
  'a connection': `require('net').connect(process.env.PORT, '127.0.0.1', () => ${late})`,
  'a lookup': `require('dns').lookup('localhost', () => ${late})`,
  'a digest': `crypto.subtle.digest('SHA-256', Buffer.alloc(1)).then(() => ${late})`,
  'a response': `require('http').get(${URL} + '/never').on('error', () => ${late})`,
};

for (const asMain of [undefined, true]) {
  test(`a request that ${asMain ? 'main' : 'a call'} exits on never calls back`, async (t) => {
    const sources = Object.entries(ABANDONED).map(([name, start]) => [
      name,
      `if (process.argv[2] === '2') setTimeout(() => {}, 100); else { ${start}; process.exit(); }`,
    ]);
    await compare(t, Object.fromEntries(sources), isWarm, { env: await serve(t), asMain });
  });
}
