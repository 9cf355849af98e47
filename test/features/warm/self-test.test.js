// Each test breaks the workers' Node as a later version might.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { preloading, tempDir } = require('../../helpers');
const { assertPassedWarm, configFor, runCounted } = require('./compare');

/** Calls a program three times, on a Node that runs `sabotage` first in each worker. */
async function summaryOn(t, sabotage, warm) {
  const dir = tempDir(t, {
    'sabotage.cjs': `if (/^(reload|serve)$/.test(process.argv[2])) { ${sabotage} }`,
    node: `#!/bin/sh\nexec '${process.execPath}' -r "\${0%/*}/sabotage.cjs" "$@"\n`,
    'cli.cjs': `exports.main = () => void require('dns').lookup('localhost', () => console.log('answered'));
      if (require.main === module) exports.main();`,
    'testscript.config.cjs': configFor({ cli: { path: './cli.cjs', warm } }),
    'a.txtar': 'cli\nstdout answered\n'.repeat(3),
  });
  fs.chmodSync(`${dir}/node`, 0o755);
  const options = preloading(t, `process.execPath = ${JSON.stringify(`${dir}/node`)};`);
  const { scripts, summary } = await runCounted(dir, ['a.txtar'], options);
  assertPassedWarm(scripts.a);
  return summary;
}

const failed = (what) => `for a failed self-test on Node ${process.versions.node}: ${what}`;
const hook = (init) =>
  `require('async_hooks').createHook({ init(id, type, _, resource) { ${init} } }).enable();`;
const LOSES_CALLBACKS = hook("if (type === 'PIPECONNECTWRAP') resource.oncomplete = () => {};");

test('a sound Node passes', async (t) => {
  assert.equal(await summaryOn(t, '', 'reload'), 'warm: 3 calls in 1 worker');
});

const STALE_CACHES = {
  'a table that is not named as a cache': `const Module = require('module');
    Module.resolved = new Map(); const { _findPath } = Module;
    Module._findPath = (...args) => { const file = _findPath(...args); Module.resolved.set(file, 1); return file; };`,
  'a cache that is out of sight': `const Module = require('module'); const seen = {};
    const { require: load } = Module.prototype;
    Module.prototype.require = function (id) { return (seen[id] ??= load.call(this, id)); };`,
};

for (const [name, sabotage] of Object.entries(STALE_CACHES)) {
  test(`calls run cold on a Node with ${name}`, async (t) => {
    assert.equal(
      await summaryOn(t, sabotage, 'reload'),
      `warm: 0 calls in 0 workers; 3 cold ${failed('a module cache did not empty')}`,
    );
  });
}

test('calls run cold on a Node that loses a callback', async (t) => {
  assert.equal(
    await summaryOn(t, LOSES_CALLBACKS, 'reload'),
    `warm: 0 calls in 0 workers; 3 cold ${failed('a request did not call back')}`,
  );
});

test('so do the calls of an exported main, after the one that started the worker', async (t) => {
  const reason = failed('a request did not call back');
  assert.equal(
    await summaryOn(t, LOSES_CALLBACKS, true),
    `warm: 1 call in 1 worker; 1 retired ${reason}; 2 cold ${reason}`,
  );
});
