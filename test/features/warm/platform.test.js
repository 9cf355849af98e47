const assert = require('node:assert/strict');
const { test } = require('node:test');
const fs = require('node:fs');
const { Child } = require('../../../build/core/process/child');
const { canBeWarm } = require('../../../build/features/warm/eligibility');
const programs = require('../../../build/core/process/programs');
const { WarmCalls } = require('../../../build/features/warm/calls');
const { WarmTally } = require('../../../build/features/warm/tally');
const { ROOT, tempDir } = require('../../helpers');

const { commandLine, typeScriptOptions } = programs;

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
  // The runner is only beside the bundles.
  const { RUNNER } = programs;
  t.mock.method(programs, 'commandLine', (...args) =>
    commandLine(...args).map((word) => (word === RUNNER ? `${ROOT}/dist/runner.js` : word)),
  );
  const pipes = { takeStandard: async () => undefined };
  const calls = new WarmCalls({ tempDir: dir, concurrency: 1, pipes });
  t.after(() => calls.close());
  const program = {
    name: 'probe',
    path: `${ROOT}/test/programs/probe.cjs`,
    nodeOptions: [],
    warm: true,
  };
  const warmth = { shelf: {}, tally: new WarmTally() };
  const call = async (action, input = '') => {
    const launch = {
      file: 'probe',
      program,
      args: [action],
      cwd: dir,
      env: {},
      stdin: Buffer.from(input),
      mayBeWarm: true,
      warmth,
    };
    const child = await Child.start(1000, (outputs) =>
      calls.launch(launch, outputs, { adopt() {} }),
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
