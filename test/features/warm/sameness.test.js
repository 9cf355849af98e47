const assert = require('node:assert/strict');
const { test } = require('node:test');
const { tempDir } = require('../../helpers');
const { configFor, runCounted } = require('./compare');
const { KEPT, MODULES, RETIRING } = require('./habits');

/** Each program is called twice warm, and twice cold. */
async function compare(t, sources, check) {
  const names = Object.keys(sources);
  const fileOf = (index) => `p${index}.${names[index].endsWith('.mjs') ? 'mjs' : 'cjs'}`;
  const call = (index, turn) =>
    `env TURN=${turn}\nstdin input\n? p${index} ${turn}\n! exists too-late\n`;
  const files = names.flatMap((name, index) => [
    [fileOf(index), sources[name]],
    [`testdata/${index}.txtar`, `${call(index, 1)}${call(index, 2)}-- input --\nin\n`],
  ]);
  const programs = Object.fromEntries(names.map((_, index) => [`p${index}`, `./${fileOf(index)}`]));
  const config = { 'testscript.config.cjs': configFor(programs) };
  const dir = tempDir(t, { ...MODULES, ...config, ...Object.fromEntries(files) });
  const run = async (mode) => (await runCounted(dir, [mode, '-timeout=40s', 'testdata'])).scripts;
  const [warm, cold] = await Promise.all([run('-warm'), run('-cold')]);
  for (const [index, name] of names.entries()) {
    await t.test(name, () => {
      assert.equal(cold[index].status, 'PASS', cold[index].log);
      assert.equal(cold[index].warmth, undefined);
      assert.equal(warm[index].log, cold[index].log);
      check(name, warm[index].warmth);
    });
  }
}

test('a worker goes on after', (t) =>
  compare(t, KEPT, (_, warmth) => assert.equal(warmth, 'warm: 2 calls in 1 worker')));

test('a worker is retired after', (t) => {
  const sources = Object.entries(RETIRING).map(([name, [source]]) => [name, source]);
  return compare(t, Object.fromEntries(sources), (name, warmth) => {
    if (name === 'stuck.mjs') return;
    assert.match(warmth, /^warm: 2 calls in 2 workers; 2 retired for /);
    assert.match(warmth, RETIRING[name][1]);
  });
});

test('a call that stops listening for SIGXFSZ dies of it, whatever came before', (t) => {
  const source = `process.on('SIGXFSZ', () => {}).removeAllListeners('SIGXFSZ');
    if (process.argv[2] === '2') process.kill(process.pid, 'SIGXFSZ');
    setTimeout(() => console.log('alive'), 20);`;
  return compare(t, { 'as signal-exit does': source }, (_, warmth) =>
    assert.match(warmth, /^warm: 2 calls in 1 worker; 1 retired for a signal/),
  );
});

test("a mark on one of Node's plain functions reaches no later call", (t) => {
  const marking = (target, configurable) => `const it = ${target}; console.log(it.mark);
    Object.defineProperty(it, 'mark', { value: 1, configurable: ${configurable} });`;
  const targets = ['Math.max', "require('fs').openSync", "require('fs').openSync.prototype"];
  const sources = targets.flatMap((target, index) => [
    [`removable ${index}`, marking(target, true)],
    [`fixed ${index}`, marking(target, false)],
  ]);
  return compare(t, Object.fromEntries(sources), (name, warmth) =>
    assert.match(
      warmth,
      name.startsWith('fixed') ? /in 2 workers; 1 retired for a lasting/ : /in 1 worker$/,
    ),
  );
});
