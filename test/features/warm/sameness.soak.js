const assert = require('node:assert/strict');
const { test } = require('node:test');
const { compare, isKept } = require('./compare');
const { KEPT, RETIRING } = require('./habits');

test('a worker goes on after', (t) => compare(t, KEPT, isKept));

test('a worker is retired after', (t) => {
  const sources = Object.entries(RETIRING).map(([name, [source]]) => [name, source]);
  return compare(t, Object.fromEntries(sources), (name, warmth) => {
    if (name === 'stuck.mjs') return;
    assert.match(warmth, /^warm: 2 calls in 2 workers; 2 retired for /);
    assert.match(warmth, RETIRING[name][1]);
  });
});

test('a type of resource that the worker does not know retires it', async (t) => {
  const source =
    "new (require('events').EventEmitterAsyncResource)({ name: process.argv[2] === '1' ? 'NONE' : 'own' })";
  const sources = { "one of Node's": source, "the program's own": source.replace('NONE', 'own') };
  await compare(t, sources, (name, warmth) =>
    assert.match(
      warmth,
      name === "one of Node's" ? /2 workers; 1 retired for a resource of type NONE$/ : /1 worker$/,
    ),
  );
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
