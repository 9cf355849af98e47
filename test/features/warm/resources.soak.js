// A small program for each type of asynchronous resource that this Node lists.
const assert = require('node:assert/strict');
const { asyncWrapProviders } = require('node:async_hooks');
const { spawnSync } = require('node:child_process');
const { test } = require('node:test');
const { RESOURCE_KINDS } = require('../../../build/features/warm/worker/resource-kinds');
const { tempDir } = require('../../helpers');
const { compare, isWarm } = require('./compare');
const { late } = require('./habits');

const PRELUDE = `const [fs, net, dns, crypto, dgram, threads] = ['fs', 'net', 'dns', 'crypto', 'dgram', 'worker_threads']
  .map((id) => new Proxy({}, { get: (_, key) => require(id)[key] }));
  const HOST = '127.0.0.1';`;

/** `client` has `server` and `port`, and calls `end` once it has been answered. */
const serving = (create, client) => `const server = ${create}.listen(0, HOST, () => {
  const { port } = server.address(); const end = () => { server.close(); done(); }; ${client} })`;
const tcp = serving(
  "net.createServer((socket) => socket.end('x'.repeat(1e7)))",
  "net.connect(port, HOST).resume().on('close', end)",
);
const pipe = `const name = 'socket' + process.argv[2]; const server = net.createServer((socket) => socket.end())
  .listen(name, () => net.connect(name).resume().on('close', () => server.close(done)))`;
const http = serving(
  "require('http').createServer((_, response) => response.end())",
  "require('http').get({ port, host: HOST, agent: false }, (response) => response.resume().on('end', end))",
);
const http2 = serving(
  "require('http2').createServer().on('stream', (stream) => stream.respondWithFile(__filename))",
  `const client = require('http2').connect('http://' + HOST + ':' + port, () => client.ping(() =>
    client.request().resume().on('close', () => client.close(end))))`,
);
const udp = `const socket = dgram.createSocket('udp4').on('message', () => socket.close(done));
  socket.bind(0, HOST, () => socket.send('x', socket.address().port, HOST, () => {}))`;
const thread = (
  ask,
) => `const worker = new threads.Worker('setInterval(() => {}, 1000)', { eval: true });
  worker.on('online', async () => { await ${ask}; await worker.terminate(); done(); })`;
const key = (algorithm, uses) => `crypto.subtle.generateKey(${algorithm}, true, ${uses})`;
const signing = `crypto.generateKeyPairSync('ed25519').privateKey`;

/** Each calls `done` when its resource has called back. */
const PROGRAMS = {
  ARGON2REQUEST: `crypto.argon2('argon2id', { message: 'a', nonce: Buffer.alloc(16), parallelism: 1, tagLength: 8, memory: 64, passes: 1 }, done)`,
  BLOBREADER: 'fs.openAsBlob(__filename).then((blob) => blob.text()).then(done)',
  CHECKPRIMEREQUEST: 'crypto.checkPrime(7n, done)',
  CIPHERREQUEST: `${key("{ name: 'AES-CBC', length: 128 }", "['encrypt']")}
    .then((key) => crypto.subtle.encrypt({ name: 'AES-CBC', iv: Buffer.alloc(16) }, key, Buffer.alloc(1))).then(done)`,
  DERIVEBITSREQUEST: "crypto.hkdf('sha256', 'a', '', '', 8, done)",
  DIRHANDLE: "fs.opendir('.', (_, dir) => dir.read(() => dir.close(done)))",
  DNSCHANNEL: 'new dns.Resolver().cancel(); setImmediate(done)',
  ELDHISTOGRAM: `const delays = require('perf_hooks').monitorEventLoopDelay(); delays.enable();
    setTimeout(() => done(delays.disable()), 5)`,
  FILEHANDLE: 'fs.promises.open(__filename).then((file) => file.close()).then(done)',
  FILEHANDLECLOSEREQ: 'fs.promises.open(__filename).then((file) => file.close()).then(done)',
  FSEVENTWRAP: `const watcher = fs.watch('.', () => done(watcher.close())); fs.mkdirSync(process.argv[2])`,
  FSREQCALLBACK: "fs.writeFile('out', 'x', () => fs.readFile('out', () => fs.stat('out', done)))",
  FSREQPROMISE: "fs.promises.stat('.').then(() => fs.promises.readFile(__filename)).then(done)",
  GETADDRINFOREQWRAP: "dns.lookup('localhost', done)",
  GETNAMEINFOREQWRAP: 'dns.lookupService(HOST, 22, done)',
  HASHREQUEST: "crypto.subtle.digest('SHA-256', Buffer.alloc(1e6)).then(done)",
  HEAPSNAPSHOT: "require('v8').getHeapSnapshot().resume().on('end', done)",
  HTTP2PING: http2,
  HTTP2SESSION: http2,
  HTTP2SETTINGS: http2,
  HTTP2STREAM: http2,
  HTTPCLIENTREQUEST: http,
  HTTPINCOMINGMESSAGE: http,
  JSSTREAM:
    "new (require('tls').TLSSocket)(new (require('stream').PassThrough)()).on('close', done).destroy()",
  KEYEXPORTREQUEST: `${key("{ name: 'ECDSA', namedCurve: 'P-256' }", "['sign']")}
    .then((pair) => crypto.subtle.exportKey('spki', pair.publicKey)).then(done)`,
  KEYGENREQUEST: "crypto.generateKey('aes', { length: 128 }, done)",
  KEYPAIRGENREQUEST: "crypto.generateKeyPair('ed25519', done)",
  LOCKS: "threads.locks.request('a', () => {}).then(done)",
  MESSAGEPORT: `const { port1, port2 } = new MessageChannel(); port2.postMessage(1);
    port1.on('message', () => { port2.close(); port1.close(done); })`,
  PBKDF2REQUEST: "crypto.pbkdf2('', '', 1, 8, 'sha1', done)",
  PIPECONNECTWRAP: pipe,
  PIPESERVERWRAP: pipe,
  PIPEWRAP: pipe,
  PROCESSWRAP: "require('child_process').spawn('true', { stdio: 'ignore' }).on('exit', done)",
  PROMISE: 'Promise.resolve().then(done)',
  // The server answers each query with "no such name".
  QUERYWRAP: `const server = dgram.createSocket('udp4').on('message', (query, { port }) =>
    server.send(query.fill(0x81, 2, 3).fill(0x83, 3, 4), port, HOST));
    server.bind(0, HOST, () => { const resolver = new dns.Resolver();
      resolver.setServers([HOST + ':' + server.address().port]); resolver.resolve4('a.test', () => server.close(done)); })`,
  RANDOMBYTESREQUEST: 'crypto.randomBytes(8, done)',
  RANDOMPRIMEREQUEST: 'crypto.generatePrime(16, done)',
  SCRYPTREQUEST: "crypto.scrypt('', '', 8, { N: 16 }, done)",
  SHUTDOWNWRAP: tcp,
  SIGINTWATCHDOG: "require('util').setTraceSigInt(true); setImmediate(done)",
  SIGNALWRAP: `const timer = setTimeout(() => {}, 9000);
    process.once('SIGWINCH', () => done(clearTimeout(timer))).kill(process.pid, 'SIGWINCH')`,
  SIGNREQUEST: `crypto.sign(null, Buffer.alloc(1), ${signing}, done)`,
  STATWATCHER: "fs.watchFile('absent', { interval: 5 }, () => done(fs.unwatchFile('absent')))",
  STREAMPIPE: http2,
  TCPCONNECTWRAP: tcp,
  TCPSERVERWRAP: tcp,
  TCPWRAP: tcp,
  // A shared key needs no certificate.
  TLSWRAP: `const psk = Buffer.alloc(16, 1); const both = { ciphers: 'PSK', maxVersion: 'TLSv1.2' }; ${serving(
    "require('tls').createServer({ ...both, pskCallback: () => psk }, (socket) => socket.end())",
    `require('tls').connect({ ...both, port, host: HOST, checkServerIdentity() {}, pskCallback: () => ({ psk, identity: 'a' }) })
      .resume().on('close', end)`,
  )}`,
  TTYWRAP:
    "new (require('tty').ReadStream)(fs.openSync('/dev/ptmx', 'r+')).on('close', done).destroy()",
  UDPSENDWRAP: udp,
  UDPWRAP: udp,
  VERIFYREQUEST: `crypto.verify(null, Buffer.alloc(1), ${signing}, Buffer.alloc(64), done)`,
  WORKER: thread('null'),
  // Only Node 22 wants a name.
  WORKERCPUPROFILE: thread(
    `(await worker.startCpuProfile(${process.version.startsWith('v22.') ? "'a'" : ''})).stop()`,
  ),
  WORKERCPUUSAGE: thread('worker.cpuUsage()'),
  WORKERHEAPPROFILE: thread('(await worker.startHeapProfile()).stop()'),
  WORKERHEAPSNAPSHOT: thread('(await worker.getHeapSnapshot()).toArray()'),
  WORKERHEAPSTATISTICS: thread('worker.getHeapStatistics()'),
  WRITEWRAP: tcp,
  ZLIB: "require('zlib').gzip('a', done)",
};

const FLAGGED = 'it needs an option of Node with which calls run cold';
const CANNOT_BE_MADE = {
  NONE: 'it stands for no type',
  JSUDPWRAP: "only Node's own tests reach it",
  ...Object.fromEntries(
    `DTLS_ENDPOINT DTLS_SESSION QUIC_ENDPOINT QUIC_LOGSTREAM QUIC_PACKET QUIC_SESSION QUIC_STREAM
      QUIC_UDP`
      .split(/\s+/)
      .map((type) => [type, FLAGGED]),
  ),
  ...(require('node:util').setTraceSigInt ? {} : { SIGINTWATCHDOG: FLAGGED }),
};

/** Their programs run, though Node may do the work without a resource of that type. */
const NOT_ALWAYS_MADE = {
  KEYEXPORTREQUEST: 'newer versions export a key at once',
  LOCKS: 'a lock is not announced to hooks',
  UDPSENDWRAP: "only a send that finds the system's buffer full makes one",
  VERIFYREQUEST: 'Node verifies with a SIGNREQUEST',
};

const listed = Object.keys(asyncWrapProviders);
const types = listed.filter((type) => PROGRAMS[type] && !CANNOT_BE_MADE[type]);
const sourceOf = (type, done) => `${PRELUDE} const done = () => ${done};\n${PROGRAMS[type]}`;

test('each type that Node lists has a program, or a reason why not', () => {
  assert.deepEqual(
    listed.filter((type) => !PROGRAMS[type] && !CANNOT_BE_MADE[type]),
    [],
  );
});

test('the worker knows each type that has a program', () => {
  assert.deepEqual(
    types.filter((type) => !RESOURCE_KINDS.has(type)),
    ['PROMISE'],
  );
});

test('each program makes its type', (t) => {
  const spy =
    "require('async_hooks').createHook({ init: (_, type) => fs.writeSync(1, type + '\\n') }).enable()";
  const made = (type) => {
    const cwd = tempDir(t, {
      'spy.cjs': `const fs = require('fs'); ${spy}`,
      'a.cjs': sourceOf(type, '{}'),
    });
    const { stdout } = spawnSync(process.execPath, ['-r', './spy.cjs', 'a.cjs', '1'], {
      cwd,
      encoding: 'utf8',
      timeout: 60_000,
    });
    return stdout.split('\n').includes(type);
  };
  assert.deepEqual(
    types.filter((type) => !NOT_ALWAYS_MADE[type] && !made(type)),
    [],
  );
});

/** Programs that several types share run once. */
function sources(write) {
  const sharing = (type) => types.filter((other) => PROGRAMS[other] === PROGRAMS[type]).join(' ');
  return Object.fromEntries(types.map((type) => [sharing(type), write(type)]));
}

for (const asMain of [undefined, true]) {
  const subject = asMain ? 'an exported main' : 'a program';

  test(`${subject} is called back by`, (t) => {
    const check = (_, warmth, log) => {
      assert.equal(log.match(/\| called back/g)?.length, 2, log);
      assert.match(warmth, /^warm: 2 calls in /);
    };
    const write = (type) => sourceOf(type, "{ console.log('called back'); process.exitCode = 3; }");
    return compare(t, sources(write), check, { asMain });
  });

  // The second call stays long enough to be called back for the first.
  test(`${subject} that has exited is not called back by`, (t) => {
    const write = (type) =>
      `if (process.argv[2] === '2') setTimeout(() => {}, 150); else { ${sourceOf(type, late)}; process.exit(3); }`;
    return compare(t, sources(write), isWarm, { asMain });
  });

  test(`${subject} can exit when it is called back by`, (t) => {
    const write = (type) => sourceOf(type, `{ try { process.exit(3); } finally { ${late}; } }`);
    return compare(t, sources(write), isWarm, { asMain });
  });
}
