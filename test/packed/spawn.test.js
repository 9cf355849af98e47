// posix_spawn under each runner, from the package as users install it.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, it } = require('node:test');
const { PACKAGES } = require('../hosts/runners');
const { canListChildren, scripts } = require('../core/process/either-way/busy-run');
const { binary, install, succeed } = require('./install');

const BUSY_RUN = JSON.stringify(require.resolve('../core/process/either-way/busy-run'));

const TEST = `const { runScripts } = require('testscript');
const { children } = require(${BUSY_RUN});
test('scripts', async () => {
  const before = children();
  const results = await runScripts({ dir: 'testdata' });
  expect(results.flatMap(({ failures }) => failures)).toEqual([]);
  expect(children()).toBe(before);
  expect(require('node:fs').readFileSync('/proc/self/maps', 'utf8')).toContain('koffi.node');
}, 200000);`;

describe('posix_spawn', { skip: !canListChildren }, () => {
  const dir = install([...PACKAGES.jest30, ...PACKAGES.vitest4], { flags: ['--ignore-scripts'] });
  const tests = Object.fromEntries([...'abc'].map((name) => [`${name}.test.cjs`, TEST]));
  fs.mkdirSync(path.join(dir, 'testdata'));
  for (const [name, text] of Object.entries({ ...scripts(5), ...tests })) {
    fs.writeFileSync(path.join(dir, name), text);
  }
  const jest = (config, ...flags) => [
    binary(dir, 'jest'),
    `--config=${JSON.stringify({ transform: {}, ...config })}`,
    '--json',
    '--no-cache',
    ...flags,
  ];
  const vitest = (pool) => [
    binary(dir, 'vitest'),
    ...['run', '--globals', '--reporter=json', '--maxWorkers=2', `--pool=${pool}`],
  ];
  const runners = {
    'Jest in one process': jest({}, '--runInBand'),
    "Jest's threads": jest({ workerThreads: true }, '--maxWorkers=2'),
    'Jest with jsdom and fake timers': jest(
      { testEnvironment: 'jsdom', fakeTimers: { enableGlobally: true } },
      '--maxWorkers=2',
    ),
    "Vitest's processes": vitest('forks'),
    "Vitest's threads": vitest('threads'),
    "Vitest's threads with contexts": vitest('vmThreads'),
  };
  for (const [name, command] of Object.entries(runners)) {
    it(`under ${name}`, () => assert.equal(JSON.parse(succeed(dir, command)).numPassedTests, 3));
  }
});
