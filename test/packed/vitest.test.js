const assert = require('node:assert/strict');
const { describe, it } = require('node:test');
const { testContract, testFourKinds, testSignals } = require('../hosts/contract');
const { RECORD, scripts } = require('../hosts/contract/scheduling');
const { install } = require('./install');
const { Project } = require('../hosts/project');
const { IMPORTS, PACKAGES, vitest } = require('../hosts/runners');

describe('Vitest', () => {
  const installed = install(PACKAGES.vitest);
  const runner = vitest(installed, '--pool=forks');
  testContract(runner);
  testFourKinds({ ...runner, prelude: IMPORTS }, 'works in a file that does not import it');
  const faking = `${IMPORTS} import { vi } from 'vitest'; vi.useFakeTimers();`;
  testFourKinds({ ...runner, prelude: faking }, 'works with fake timers');

  describe('with threads', () => {
    const threads = vitest(installed, '--pool=threads');
    testFourKinds(threads);
    testSignals({ ...threads, leavesNoTime: true });
  });

  it('falls back on globals where its private API is gone', async () => {
    const project = new Project({ ...runner, prelude: '' }, scripts(['a'], 'exec true\n'));
    // The property cannot be deleted, so the library is loaded with a copy that lacks it.
    const code = `const real = globalThis;
      real.globalThis = Object.create(real, { __vitest_index__: {} });
      const { run } = await import('testscript');
      real.globalThis = real;
      run();`;
    await project.expectError(/needs "globals: true"/, code);
    await project.expect({ passed: 1 }, code, { args: ['--globals'] });
  });

  it('starts no more scripts once it bails out', async () => {
    const project = new Project(runner, {
      ...scripts(['a'], 'exec false\n'),
      ...scripts([...'bcdefghijklmnopqrstuvwxyz'], 'sleep 1s\n'),
    });
    const code = `run({ ${RECORD}, concurrency: 2 });`;
    await project.expectError(/a\.txtar:1/, code, { args: ['--bail=1'] });
    assert.doesNotMatch(project.read('ran'), /z/);
    assert.deepEqual(project.leftovers(), []);
  });
});
