// A small program for each module that this Node lists.
const assert = require('node:assert/strict');
const { builtinModules } = require('node:module');
const { test } = require('node:test');
const { compare, isWarm } = require('./compare');

/** By module, a use of it as `it`, whose value is printed. */
const USES = {
  _http_agent: 'it.globalAgent.maxSockets--',
  _http_client: 'it.ClientRequest.name',
  _http_common: 'it.parsers.max--',
  _http_incoming: 'new it.IncomingMessage().headers',
  _http_outgoing: 'new it.OutgoingMessage().getHeaders()',
  _http_server: "[it.STATUS_CODES[200], it.STATUS_CODES[200] = 'Fine']",
  _stream_duplex: 'new it().readable',
  _stream_passthrough: "new it().end('a').read()",
  _stream_readable: "it.from(['a']).toArray()",
  _stream_transform: 'new it().writable',
  _stream_wrap: 'it.name',
  _stream_writable: 'new it().writableHighWaterMark',
  _tls_common: 'typeof it.createSecureContext().context',
  _tls_wrap: 'it.TLSSocket.name',
  assert: 'Promise.resolve().then(() => it.deepEqual([1], [2])).catch((error) => error.message)',
  'assert/strict': 'Promise.resolve().then(() => it.ok(0)).catch((error) => error.message)',
  async_hooks:
    '((store) => store.run(1, async () => (await null, store.getStore())))(new it.AsyncLocalStorage())',
  buffer: '[it.INSPECT_MAX_BYTES--, it.Buffer.poolSize /= 2, it.Buffer.alloc(60)]',
  child_process: "it.execSync('echo $TURN', { encoding: 'utf8' })",
  cluster: '[it.isPrimary, it.settings, it.schedulingPolicy--]',
  console: 'new it.Console(process.stdout).table([{ a: 1 }])',
  constants: 'it.ENOENT',
  crypto: "[it.createHash('sha1').digest('hex'), it.randomUUID().length, it.getHashes().pop()]",
  dgram: "new Promise((done) => it.createSocket('udp4').close(done))",
  diagnostics_channel: "[it.hasSubscribers('a'), it.subscribe('a', () => {})]",
  dns: "[it.getDefaultResultOrder(), it.setDefaultResultOrder('ipv4first')]",
  'dns/promises': "it.lookup('localhost', 4)",
  domain:
    "new Promise((done) => it.create().on('error', done).run(() => setImmediate(() => { throw 'thrown'; })))",
  events:
    '[it.defaultMaxListeners, it.setMaxListeners(3), it.captureRejections, it.captureRejections = true]',
  fs: "[it.readFileSync('input', 'utf8'), it.createReadStream('input').destroy().path]",
  'fs/promises': "it.readFile('input', 'utf8')",
  http: '[it.globalAgent.keepAlive, it.globalAgent = new it.Agent(), it.METHODS.pop()][0]',
  http2: 'it.getDefaultSettings().maxFrameSize',
  https:
    '[it.globalAgent.options.rejectUnauthorized, it.globalAgent.options.rejectUnauthorized = false]',
  inspector: '[it.url(), new it.Session().connect()]',
  'inspector/promises':
    "((session) => (session.connect(), session.post('Runtime.evaluate', { expression: '1' })))(new it.Session())",
  module: "[it.isBuiltin('fs'), it.globalPaths.push('a'), Object.keys(it._cache).length]",
  net: '[it.getDefaultAutoSelectFamily(), it.setDefaultAutoSelectFamily(false)]',
  os: '[it.homedir(), it.tmpdir(), it.getPriority(), it.setPriority(19)]',
  path: "it.resolve('a')",
  'path/posix': "it.relative('/', '/a')",
  'path/win32': "it.join('a', 'b')",
  perf_hooks:
    "[it.performance.mark('a').name, it.performance.getEntries().length, it.performance.setResourceTimingBufferSize(1)]",
  process: '[it.argv.slice(2), it.listenerCount("exit"), it.on("exit", () => {}).exitCode]',
  punycode: "it.toASCII('é')",
  querystring: "[it.stringify({ a: ' ' }), (it.escape = String).name]",
  readline: "new Promise((done) => it.createInterface({ input: process.stdin }).on('line', done))",
  'readline/promises': "it.createInterface({ input: process.stdin }).question('')",
  repl: "new Promise((done) => it.start({ prompt: '' }).on('exit', done))",
  stream: '[it.getDefaultHighWaterMark(true), it.setDefaultHighWaterMark(true, 1)]',
  'stream/consumers': 'it.text(process.stdin)',
  'stream/promises': 'it.pipeline(process.stdin, process.stdout, { end: false })',
  'stream/web': "it.ReadableStream.from(['a']).getReader().read()",
  string_decoder: 'new it.StringDecoder().write(Buffer.from([0xc3]))',
  sys: "it.format('%d', 1)",
  timers: 'new Promise((done) => it.setTimeout(done, 1, 2))',
  'timers/promises': 'it.setImmediate(1)',
  tls: "[it.DEFAULT_MIN_VERSION, it.DEFAULT_MIN_VERSION = 'TLSv1.3', it.getCiphers().length]",
  trace_events: "[it.getEnabledCategories(), it.createTracing({ categories: ['a'] }).enable()]",
  tty: 'it.isatty(1)',
  url: "[it.parse('http://a/b').path, it.pathToFileURL('a').href]",
  util: "[it.inspect([[[[1]]]]), it.inspect.defaultOptions.depth++, it.inspect.colors.own, it.inspect.colors.own = [1, 2], it.deprecate(() => {}, 'old', 'A')()]",
  'util/types': 'it.isPromise(1)',
  v8: 'it.deserialize(it.serialize(new Set([1])))',
  vm: "[it.runInNewContext('a', { a: 1 }), it.runInThisContext('globalThis.n = (globalThis.n ?? 0) + 1')]",
  wasi: "Object.keys(new it.WASI({ version: 'preview1' }).getImportObject())",
  worker_threads: "[it.isMainThread, it.getEnvironmentData('a'), it.setEnvironmentData('a', 1)]",
  zlib: "it.gunzipSync(it.gzipSync('a'))",
  'node:ffi': 'Object.keys(it)',
  'node:sea': 'it.isSea()',
  'node:sqlite': "new it.DatabaseSync(':memory:').prepare('select 1').get()",
  'node:test': "[it.mock.method(Math, 'random', () => 1), Math.random()][1]",
  'node:test/reporters': 'typeof it.tap',
};

// Before Node 23 the list leaves out the modules that need the prefix.
const ids = Object.keys(USES).filter(
  (id) => builtinModules.includes(id) || require('node:module').isBuiltin(id),
);
const prefixed = (id) => (id.startsWith('node:') ? id : `node:${id}`);

/** Shows whether an earlier call's marks are on the module or its parts, and leaves its own. */
const MARKING = `const mark = Symbol.for('mark');
  const parts = [it, ...Object.values(it)].flatMap((part) => [part, part?.prototype]).filter((part) => Object(part) === part);
  console.log(Object.keys(it), parts.filter((part) => Object.hasOwn(part, mark)).length);
  for (const part of parts) if (![process.env, process._events, process.moduleLoadList].includes(part)) Reflect.set(part, mark, 1);`;

const sources = (write, extension = '') =>
  Object.fromEntries(ids.map((id) => [id + extension, write(prefixed(id), USES[id])]));
const showing = (use) => `Promise.resolve(${use}).then((value) => console.log('used', value))`;
const isUsed = (name, warmth, log) => {
  assert.equal(log.match(/\| used/g)?.length, 2, log);
  isWarm(name, warmth);
};

test('each module that Node lists has a program', () => {
  assert.deepEqual(
    builtinModules.filter((id) => !USES[id]),
    [],
  );
});

test('a program requires', (t) =>
  compare(
    t,
    sources((id, use) => `const it = require('${id}'); ${showing(use)}`),
    isUsed,
  ));

test('a program imports', (t) =>
  compare(
    t,
    sources((id, use) => `import it from '${id}'; ${showing(use)}`, '.mjs'),
    isUsed,
  ));

test('no mark stays on', (t) =>
  compare(
    t,
    sources((id) => `const it = require('${id}'); ${MARKING}`),
    isWarm,
  ));
