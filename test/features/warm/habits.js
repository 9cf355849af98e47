// Things that programs do, each of which must come out the same warm and cold, however often.
const late = "require('fs').writeFileSync('too-late', '')";
const exitIn = (wrap) =>
  wrap(`() => { Promise.resolve().then(() => ${late}); process.nextTick(() => ${late});
    setTimeout(() => ${late}); setImmediate(() => ${late}); console.log('leaving');
    try { process.exit(3); } catch { ${late}; } finally { ${late}; } }`);
const marks = (...objects) =>
  `for (const object of [${objects}]) { console.log(object.mark); object.mark = 1; }`;

const MAJOR = Number.parseInt(process.versions.node, 10);
const EXIT_ABOVE = "import './waits.mjs'; process.exit(3);";

const EXITS = {
  'at the top': exitIn((exit) => `(${exit})()`),
  'after an await': exitIn((exit) => `(async () => { await null; (${exit})(); })()`),
  'in a tick': exitIn((exit) => `process.nextTick(${exit})`),
  'in a timer': exitIn((exit) => `setTimeout(${exit}, 1); setTimeout(() => ${late}, 1)`),
  'in an interval': exitIn((exit) => `setInterval(${exit}, 1)`),
  'after a delay': exitIn((exit) => `require('timers/promises').setTimeout(1).then(${exit})`),
  'in an immediate': exitIn((exit) => `setImmediate(${exit})`),
  'in a callback of fs': exitIn((exit) => `require('fs').readFile(__filename, ${exit})`),
  'after a promise of fs': exitIn(
    (exit) => `require('fs').promises.readFile(__filename).then(${exit})`,
  ),
  'after a promisified call': exitIn(
    (exit) => `require('util').promisify(require('fs').stat)('.').then(${exit})`,
  ),
  'after input': exitIn((exit) => `process.stdin.on('end', ${exit}).pipe(process.stdout)`),
  "on a child's exit": exitIn(
    (exit) => `require('child_process').spawn('true', { stdio: 'inherit' }).on('exit', ${exit})`,
  ),
  'after a child': exitIn((exit) => `require('child_process').execFile('true', ${exit})`),
  'in a callback of zlib': exitIn((exit) => `require('zlib').gzip('a', ${exit})`),
  'after a gzipSync': "require('zlib').gzipSync('a'); process.exit(2)",
  'after a write': exitIn((exit) => `process.stdout.write('x', ${exit})`),
  'after an import': exitIn((exit) => `import('./state.mjs').then(${exit})`),
  'after a rejection':
    '(async () => { throw 1; })().catch(() => process.exit(4)); Promise.reject(2);',
  'with a listener':
    "process.on('exit', (code) => { console.log(code); process.exitCode = 6; }); process.exit(5)",
  'with a code that wraps': 'process.exit(259)',
  'with input unread': "process.stdin.once('data', () => process.exit(2))",
  'in a required module': "require('./exits.cjs')",
  'in an imported module': "import('./exits.mjs')",
};

const KEPT = {
  ...Object.fromEntries(Object.entries(EXITS).map(([when, source]) => [`an exit ${when}`, source])),
  'state in modules': `console.log(++require('./state.cjs').count, ++require('./state.json').count);
    import('./state.mjs').then(({ seen }) => console.log(seen.push(1)));
    import('./state.cjs').then((it) => console.log(++it.default.count));`,
  'its place': `console.log(require.main === module, process.mainModule === module, module.parent, module.id,
    process.argv.slice(1), process.execArgv, Object.keys(require.cache), process.argv0, process.ppid > 1)`,
  'a stack trace': 'console.log(new Error().stack, new Error())',
  'the order of the queues': `setImmediate(() => console.log(3)); Promise.resolve().then(() => console.log(2));
    process.nextTick(() => console.log(1))`,
  'marks on globals': marks(
    'globalThis',
    'Array.prototype',
    'Math',
    'JSON.parse',
    'console',
    'process',
    'process.versions',
    'Intl.Collator.prototype',
    'Object.getPrototypeOf([].values())',
  ),
  'marks on lazy globals': marks(
    'TextEncoder.prototype',
    'performance',
    'crypto',
    'crypto.subtle',
    'AbortController',
    'Blob.prototype',
  ),
  "marks on Node's modules": marks(
    ...'fs fs/promises zlib child_process readline module os'
      .split(' ')
      .map((id) => `require('${id}')`),
    "require('fs').Stats.prototype",
    "require('os').constants.signals",
  ),
  'marks on streams': marks(
    'process.stdin',
    'process.stdout',
    'process.stderr',
    'process.env',
    'process.argv',
  ),
  'replaced streams': `console.log(process.stdin.fd, process.stdout.fd, process.stderr.fd);
    Object.defineProperty(process, 'stdin', { value: {} }); Object.defineProperty(process, 'stdout', { get: () => ({}) }); delete process.stderr;`,
  'broken built-ins': `console.log([1].map(String), {}.toJSON, {}.get); Object.prototype.toJSON = () => 1;
    Array.prototype.map = Array.prototype.push = JSON.stringify = Reflect.ownKeys = null; delete globalThis.Map;`,
  'a hidden value': `const events = require('events'); const { inspect } = require('util');
    console.log(events.defaultMaxListeners, inspect.defaultOptions.depth, typeof Buffer, typeof structuredClone, process.title, process.umask(0o77));
    events.defaultMaxListeners = 1; inspect.defaultOptions.depth = 9; process.title = 'x'; Buffer = structuredClone = 1;`,
  'a patch that an import sees': `import('node:os').then((os) => console.log(os.EOL));
    require('os').__defineGetter__('x', () => 1); require('path').join = () => process.argv[2];
    import('node:path').then(({ join }) => console.log(join()));`,
  'settings of reports': 'console.log(process.report.compact); process.report.compact = true',
  'a getter that sets': "console.log(process.allowedNodeEnvironmentFlags.has('no-warnings'))",
  'a fixed symbol': `const mark = Symbol.for('mark'); console.log(mark in globalThis);
    Object.defineProperty(globalThis, mark, { value: 1, configurable: false })`,
  compression: "require('zlib').gzip('a', (_, bytes) => console.log(bytes.length))",
  'a module that warns, under node_modules': "require('parcel/old')",
  'a hook on require': `const Module = require('module'); console.log(Object.keys(require.extensions), Module._load.name);
    require.extensions['.x'] = () => {}; const load = Module._load; Module._load = function hook(...args) { return load(...args); };`,
  listeners: `console.log(process.eventNames(), process.getMaxListeners());
    for (const name of ['SIGINT', 'SIGTERM', 'uncaughtException', 'beforeExit', 'exit']) process.on(name, () => console.log(name));
    process.setMaxListeners(0)`,
  ...Object.fromEntries(
    ['SIGXFSZ', 'SIGPIPE'].map((signal) => [
      `a listener for ${signal}`,
      `if (process.argv[2] === '1') process.on('${signal}', () => {});
      else { process.kill(process.pid, '${signal}'); setTimeout(() => console.log('ignored'), 20); }`,
    ]),
  ),
  'a listener for SIGUSR1': `const timer = setTimeout(() => {}, 9000);
    process.on('SIGUSR1', () => { console.log('heard'); clearTimeout(timer); }).kill(process.pid, 'SIGUSR1');`,
  'errors with codes': `const { push } = Array.prototype;
    const broken = () => { Array.prototype.push = null; Buffer.alloc(-1); };
    for (const fail of [broken, () => require('fs').rmSync('.'), () => new URL('')])
      try { fail(); }
      catch (error) { Array.prototype.push = push; console.log(error.stack, error.constructor.name); }`,
  'a patched emit': `const { emit, reallyExit } = process;
    process.emit = function (name) { console.log(name); return emit.apply(this, arguments); };
    process.reallyExit = (code) => { console.log('really'); reallyExit(code); }; if (process.argv[2] === '1') process.exit(2);`,
  'a timer left behind': `setInterval(() => ${late}, 20).unref()`,
  variables: `console.log(Object.keys(process.env), process.env.TURN, process.cwd()); process.env.ADDED = 1; delete process.env.HOME; process.chdir('/'); process.env = {};`,
  'a handled error':
    "process.on('uncaughtException', (error) => console.log(error.message)); throw new Error('thrown')",
  'an exit code': 'console.log(process.exitCode); process.exitCode = 7',
  'a child': "require('child_process').execFile('echo', ['hi'], (_, out) => console.log(out))",
  'a killed child': `if (process.argv[2] === '2') setTimeout(() => {}, 50); else {
    const child = require('child_process').spawn('sleep', ['9']); child.stdout.on('close', () => ${late});
    child.on('exit', () => ${late}).kill('SIGKILL'); process.exit(); }`,
  'an open file': `const fs = require('fs'); const fd = fs.openSync('log', 'a+'); fs.writeSync(fd, fd + ' ');
    console.log(new Set(fs.readFileSync('log', 'utf8').trim().split(' ')).size)`,
  'a file stream that was never ended': "require('fs').createWriteStream('out').write('a')",
  'a closed stream': "require('fs').closeSync(0); console.log(1)",
  'much output': "process.stdout.write('x'.repeat(300_000))",
  timings:
    "performance.mark('a'); console.log(performance.getEntries().length, process.uptime() < 60)",
  'a missing module':
    "try { require('absent'); } catch (error) { console.log(error); } import('./absent.mjs').catch((error) => console.log(error.message))",
  'module.mjs': `import { createRequire } from 'node:module'; import { realpathSync } from 'node:fs';
    import { seen } from './state.mjs'; import state from './state.cjs'; import { name } from 'parcel/sub';
    console.log(seen.push(1), ++state.count, name, import.meta.main, import.meta.url === 'file://' + realpathSync(process.argv[1]));
    console.log(createRequire(import.meta.url)('parcel/sub'), import.meta.resolve('parcel/sub'), new Error().stack);`,
  'exit.mjs':
    "await new Promise((go) => setTimeout(go)); try { process.exit(3); } finally { console.log('too late'); }",
  'exit-early.mjs': "try { process.exit(3); } finally { console.log('too late'); } await null;",
  ...(MAJOR >= 24 && {
    'exit-after-waits.mjs': "import './waits.mjs'; process.exit(3); await null;",
  }),
  ...(MAJOR >= 26 && { 'exit-above.mjs': EXIT_ABOVE }),
  'exit-imported.mjs': "import './exits-later.mjs'; console.log('too late');",
  'exit-common.mjs': "import './exits.cjs'; console.log('too late');",
};

/** Instances of classes that Node does not export. */
const INSTANCES = {
  'an error with a code': '(() => { try { Buffer.alloc(-1); } catch (error) { return error; } })()',
  'big stats': "require('fs').statSync('.', { bigint: true })",
  "a file system's stats": "require('fs').statfsSync('.')",
  'a watcher': "((watcher) => (watcher.close(), watcher))(require('fs').watch('.'))",
  'a key': "require('crypto').createSecretKey('a')",
  'a call site': '(Error.prepareStackTrace = (_, sites) => sites[0], new Error().stack)',
  'the variables': 'process.env',
  segments: "new Intl.Segmenter().segment('')",
  'an iterator of parameters': 'new URLSearchParams().keys()',
  'an iterator of a web stream': 'new ReadableStream().values()',
};

/** Each with the reason for which its worker is retired. */
const RETIRING = {
  ...Object.fromEntries(
    Object.entries(INSTANCES).map(([name, instance]) => [
      `a mark on the prototype of ${name}`,
      [marks(`Object.getPrototypeOf(${instance})`), /lasting change/],
    ]),
  ),
  'a crash': ["throw new Error('thrown')", /uncaught error/],
  'a rejection': ["Promise.reject(new Error('rejected'))", /uncaught error/],
  'a syntax error': ['let let', /uncaught error/],
  'a signal': ["process.kill(process.pid, 'SIGTERM'); setTimeout(() => {}, 9000)", /signal/],
  'an exit while reading': [
    `require('fs').readFile(__filename, () => ${late}); process.exit()`,
    /under way/,
  ],
  'an exit while hashing': [
    `require('crypto').pbkdf2('', '', 1, 8, 'sha1', () => ${late}); process.exit()`,
    /under way/,
  ],
  'an exit while compressing': [
    `require('zlib').gzip('a', () => ${late}); process.exit()`,
    /under way/,
  ],
  'an exit among immediates': [
    `setImmediate(() => {}); setImmediate(() => process.exit(2)); setImmediate(() => ${late})`,
    /under way/,
  ],
  'an exit from a listener': ["process.on('exit', () => process.exit(9))", /exit listener/],
  'work at the end': [
    `process.on('exit', () => require('fs').stat('.', () => ${late}))`,
    /exit listener/,
  ],
  'a warning that an exit hid': [
    "Buffer(1); if (process.argv[2] === '1') process.exit()",
    /warning/,
  ],
  'a revival': [
    "process.once('beforeExit', () => setTimeout(() => console.log('revived'), 1))",
    /beforeExit/,
  ],
  'a frozen prototype': [
    'console.log(Object.isFrozen(Array.prototype)); Object.freeze(Array.prototype)',
    /lasting change/,
  ],
  'a fixed global': [
    "console.log(globalThis.a); Object.defineProperty(globalThis, 'a', { value: 1 })",
    /lasting change/,
  ],
  'a declaration': ["require('vm').runInThisContext('let once = 1')", /cannot be deleted/],
  'a setting': [
    "const dns = require('dns'); console.log(dns.getDefaultResultOrder()); dns.setDefaultResultOrder('ipv4first')",
    /settings/,
  ],
  'a thread': [
    "new (require('worker_threads').Worker)('console.log(1)', { eval: true })",
    /thread/,
  ],
  'a loader': ["require('module').register('data:text/javascript,')", /loader/],
  'a changed wrapper': ["require('module').wrapper[0] += 'console.log(1);'", /loader/],
  ...(require('node:worker_threads').locks && {
    'a lock': [
      "require('worker_threads').locks.request('a', () => new Promise(() => console.log('held')))",
      /lock/,
    ],
  }),
  'a counter': ['console.count()', /console/],
  'a time zone': [
    "console.log(new Date(0).getHours()); process.env.TZ = 'Asia/Tokyo'",
    /time zone/,
  ],
  'an open file handle': [
    "require('fs').promises.open(__filename).then((file) => { process.stdout.file = file; })",
    /file left open/,
  ],
  'an open folder': ["process.stdout.dir = require('fs').opendirSync('.')", /file left open/],
  'a child that may survive its signal': [
    "require('child_process').spawn('sleep', ['9'], { stdio: 'ignore' }).kill(); process.exit()",
    /child left running/,
  ],
  'an open port': [
    "if (process.argv[2] === '1') new MessageChannel().port1.on('message', () => {}); else new BroadcastChannel('a').unref(); process.exit()",
    /left open/,
  ],
  'a server': ["require('net').createServer().listen('socket').unref()", /socket/],
  ...(MAJOR < 26 && { 'exit-above.mjs': [EXIT_ABOVE, /import's await/] }),
  'stuck.mjs': ['await new Promise(() => {})', /./],
};

/** What those programs load. */
const MODULES = {
  'state.cjs': 'exports.count = 0;',
  'state.json': '{ "count": 0 }',
  'state.mjs': 'export const seen = [];',
  'exits.cjs': 'process.exit(8);',
  'exits.mjs': 'process.exit(8);',
  'exits-later.mjs': 'await null; process.exit(8);',
  'waits.mjs': 'await null;',
  'node_modules/parcel/package.json':
    '{ "exports": { "./old": "./old.cjs", "./sub": { "import": "./a.mjs", "require": "./b.cjs" } } }',
  'node_modules/parcel/old.cjs': 'new Buffer(1);',
  'node_modules/parcel/a.mjs': "export const name = 'imported';",
  'node_modules/parcel/b.cjs': "exports.name = 'required';",
};

module.exports = { late, marks, KEPT, MODULES, RETIRING };
