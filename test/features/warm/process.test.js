// How a call starts and ends, and what Node does only once in a process.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { compare, isKept, isWarm } = require('./compare');
const { marks } = require('./habits');

const FIRST = "process.argv[2] === '1'";
const sleep = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30)';
const due = `setTimeout(() => console.log('due'), 1).unref(); ${sleep};`;
// The frames below an exit listener are the worker's.
const noFrames = 'Error.stackTraceLimit = 0;';
/** Hides the warning in the first call only. */
const hidden = (hide, warn) => `const { emit, emitWarning } = process; if (${FIRST}) { ${hide}; }
  ${warn}; process.emitWarning = emitWarning; delete process.noDeprecation;`;
const SILENCERS = {
  'a replaced emitWarning': 'process.emitWarning = () => {}',
  'a redefined emitWarning': "Object.defineProperty(process, 'emitWarning', { value() {} })",
  noDeprecation: 'process.noDeprecation = true',
};
const WARNINGS = {
  'a deprecated function': "require('util').deprecate(() => {}, 'old', 'DEP_OURS')()",
  'a deprecated module': "require('sys')",
  'the Buffer function': 'Buffer(1)',
};

const EITHER_WAY = {
  'a rejection in an exit listener': `${noFrames} process.once('exit', async () => { throw new Error('late'); })`,
  'a handled rejection in an exit listener': `process.once('exit', () => Promise.reject(1));
    process.once('unhandledRejection', (reason) => console.log(reason))`,
  'a rejection in the listener of a forced exit': `process.once('exit', () => Promise.reject(1)); process.exit(${FIRST} ? 3 : 4)`,
  'an error in an exit listener': `${noFrames} process.once('exit', () => { throw new Error('late'); })`,
  'a due timer that holds nothing open': `console.log('start'); ${due}`,
  'a due timer and an immediate': `${due} setImmediate(() => console.log('immediate'))`,
  'a due timer and a later one': `${due} setTimeout(() => console.log('later'), 1)`,
  'a due timer and a request': `${due} require('fs').stat('.', () => console.log('stat'))`,
  'a due timer and input': `${due} process.stdin.on('data', () => console.log('input'))`,
  'a due timer and a revival': `${due} process.once('beforeExit', () => setImmediate(() => console.log('revived')))`,
  'a timer after a call that left one': `if (${FIRST}) { ${due} } else setTimeout(() => console.log('on time'), 5)`,
  'writes to descriptors that it was not given': `for (let fd = 3; fd < 10; fd++)
    if (!require('fs').fstatSync(fd).isFIFO()) try { require('fs').writeSync(fd, 'x'); } catch (error) { console.log(fd, error.code); }`,
  "a child's descriptors": `console.log(require('child_process').execSync(
    'for fd in 3 15; do test -e /dev/fd/$fd; echo $?; done', { encoding: 'utf8' }))`,
  'its own emitWarning': `const { emitWarning } = process; process.emitWarning = (text) => console.log('mine:', text);
    require('sys'); process.emitWarning = emitWarning`,
  'a warning in an exit listener': `if (${FIRST}) process.once('exit', () => Buffer(1)); else Buffer(1)`,
  ...Object.fromEntries(
    Object.entries(SILENCERS).flatMap(([how, hide]) =>
      Object.entries(WARNINGS).map(([what, warn]) => [`${what} under ${how}`, hidden(hide, warn)]),
    ),
  ),
};

test('a program gets the same from', (t) => compare(t, EITHER_WAY, isWarm));

test('an exported main gets the same from', (t) =>
  compare(t, EITHER_WAY, isWarm, { asMain: true }));

const DISPATCHER = "console.log(Symbol.for('undici.globalDispatcher.1') in globalThis);";
const PARTS = ['fs', 'dns', 'stream', 'timers', 'readline'].map((id) => [
  `a patch to ${id}.promises before it is required`,
  `const part = require('${id}').promises; const [name] = Object.keys(part); console.log(typeof part[name], part.added);
  if (${FIRST}) part[name] = part.added = 1; require('${id}/promises');`,
]);

const KEPT = {
  ...Object.fromEntries(PARTS),
  'a patch that a module of Node could keep hold of': `const { promises } = require('fs');
    if (${FIRST}) { promises.opendir = promises.lstat = promises.stat = () => Promise.reject(new Error('patched')); }
    require('fs').promises.cp('input', 'copy').catch(() => {}).then(() => ${FIRST} || console.log(require('fs').existsSync('copy')));
    process.on('exit', () => require('fs').rmSync('copy', { force: true }));`,
  'a deletion while a module of Node loads': `console.log(typeof Math.max); delete Math.max; require('zlib'); console.log(typeof Math.max)`,
  'no use of undici': DISPATCHER,
  'a use of undici': `${DISPATCHER} new Headers(); ${DISPATCHER}`,
  'undici through node:http': `${DISPATCHER} import('node:http').then((http) => {
    ${DISPATCHER} console.log(!http.WebSocket || http.WebSocket === WebSocket); })`,
  'undici behind a port': `const { port1, port2 } = new MessageChannel(); port2.postMessage(1);
    port1.onmessage = (event) => { console.log(event instanceof MessageEvent); port1.close(); port2.close(); }`,
  'marks on undici': marks('Headers.prototype', 'Object.getPrototypeOf(new Headers().keys())'),
  'replaced lazy globals': `console.log(typeof Request, typeof FormData, typeof TransformStream, typeof Response, Object.keys(globalThis));
    Request = 1; delete globalThis.FormData; TransformStream = 2; Object.defineProperty(globalThis, 'Response', { get: () => 3 });`,
  'a registry of finalizers':
    'const it = new FinalizationRegistry(Boolean); console.log(it, it.constructor === FinalizationRegistry)',
  'marks on watched functions': marks('Object.defineProperty', 'FinalizationRegistry.prototype'),
  'a silenced emitWarning and no warning': `console.log(process.emitWarning.name, process.noDeprecation);
    process.emitWarning = () => {}; process.noDeprecation = true; import('node:process')`,
  'imported-and-required.mjs':
    "import a from './asks.cjs'; import './answers.cjs'; console.log(a);",
};

test('a worker goes on after', (t) => {
  const files = {
    'asks.cjs': "module.exports = require('./answers.cjs').answer();",
    'answers.cjs': 'exports.answer = () => 42;',
  };
  return compare(t, KEPT, isKept, { files });
});

test("a finalizer runs during its own call, and no other's", (t) => {
  // A property of a getter is not undone, so it keeps the registry alive.
  const source = `const turn = process.argv[2];
    const registry = new FinalizationRegistry((held) => console.log(held, 'of', turn));
    registry.register({}, 'dropped'); registry.register(globalThis.held = {}, 'held');
    Object.getOwnPropertyDescriptor(process, 'stdout').get[turn] = registry; gc(); setTimeout(() => {}, 50);`;
  return compare(t, { source }, isKept, { nodeOptions: ['--expose-gc'] });
});

test('SIGUSR1 starts the inspector, though an earlier call listened for it', (t) => {
  const source = `if (${FIRST}) process.on('SIGUSR1', () => {}); else {
    require('fs').closeSync(2); require('fs').openSync('/dev/null', 'w');
    process.debugPort = 0; process.kill(process.pid, 'SIGUSR1');
    const timer = setInterval(() => require('inspector').url() && (console.log('open'), clearInterval(timer)), 5); }`;
  return compare(t, { source }, isWarm);
});

test('a source map that changed or went is read again', (t) => {
  const writing = (file, change, load) => `const fs = require('fs'); const turn = process.argv[2];
    fs.writeFileSync('map', JSON.stringify({ version: 3, sources: ['source' + turn], mappings: 'AAAA' }));
    fs.writeFileSync('${file}', "console.log(new Error().stack.split('\\\\n')[1]);" + (${change} ? '' : '\\n//# sourceMappingURL' + '=map'));
    ${load}(process.cwd() + '/${file}');`;
  const sources = {
    'changed, required': writing('a.cjs', false, 'require'),
    'changed, imported': writing('a.mjs', false, 'import'),
    'gone, required': writing('a.cjs', "turn === '2'", 'require'),
    'gone, imported': writing('a.mjs', "turn === '2'", 'import'),
  };
  const check = (name, warmth, log) => {
    assert.match(log, /source1/);
    isKept(name, warmth);
  };
  return compare(t, sources, check, { nodeOptions: ['--enable-source-maps'] });
});
