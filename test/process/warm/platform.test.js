const assert = require('node:assert/strict');
const { test } = require('node:test');
const fs = require('node:fs');
const { Child } = require('../../../build/process/child');
const { canBeWarm } = require('../../../build/process/launcher');
const { typeScriptOptions } = require('../../../build/process/programs');
const { wireFiles } = require('../../../build/process/warm/file-wiring');
const { WarmPool } = require('../../../build/process/warm/pool');
const { ROOT, tempDir } = require('../../helpers');

test('calls can be warm under Node on Unix', () => {
  assert.deepEqual(
    [canBeWarm('win32', {}), canBeWarm('darwin', {}), canBeWarm('linux', { bun: '1' })],
    [false, true, false],
  );
});

test('TypeScript needs what each version of Node needs', () => {
  assert.equal(typeScriptOptions({ node: '20.19.0' }), undefined);
  assert.equal(typeScriptOptions({ node: '22.6.0' })[0], '--experimental-strip-types');
  assert.deepEqual(typeScriptOptions({ node: '24.3.0' }), []);
});

test('without /proc, warm calls run on files', async (t) => {
  const dir = tempDir(t);
  const pool = new WarmPool(1);
  t.after(() => pool.close());
  const serve = [
    process.execPath,
    `${ROOT}/dist/runner.js`,
    'serve',
    'probe',
    `${ROOT}/test/programs/probe.cjs`,
  ];
  const call = async (action, input = '') => {
    const launch = { args: [action], cwd: dir, env: {} };
    const child = await Child.start(1000, (outputs) =>
      pool.call(serve, launch, wireFiles(dir, Buffer.from(input), outputs), { adopt() {} }),
    );
    await child.finish();
    return child.overflowed ?? `${child.stdout.bytes()}`;
  };
  assert.equal(await call('read-stream', 'one'), 'one');
  assert.equal(await call('read-child', 'two'), 'two');
  assert.equal(await call('calls'), '3\n');
  assert.equal(await call('big'), 'stdout');
  assert.deepEqual(fs.readdirSync(dir), []);
});
