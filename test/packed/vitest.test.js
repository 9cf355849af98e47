const assert = require('node:assert/strict');
const { describe, it } = require('node:test');
const { testContract, testFourKinds, testSignals } = require('../hosts/contract');
const { testChanged, testWatching } = require('../hosts/contract/reruns');
const { RECORD, scripts } = require('../hosts/contract/scheduling');
const { binary, install } = require('./install');
const { page, snippet } = require('../hosts/manual');
const { Project } = require('../hosts/project');
const { IMPORTS, PACKAGES, vitest } = require('../hosts/runners');

for (const major of [4, 5]) {
  describe(`Vitest ${major}`, () => {
    const installed = install(PACKAGES[`vitest${major}`]);
    // From version 5 it kills its workers as soon as it is gone itself.
    const runner = { ...vitest(installed, '--pool=forks'), leavesNoTime: major >= 5 };
    testContract(runner);
    testFourKinds({ ...runner, prelude: IMPORTS }, 'works in a file that does not import it');
    const faking = `${IMPORTS} import { vi } from 'vitest'; vi.useFakeTimers();`;
    testFourKinds({ ...runner, prelude: faking }, 'works with fake timers');

    describe('with threads', () => {
      const threads = vitest(installed, '--pool=threads');
      testFourKinds(threads);
      testSignals({ ...threads, leavesNoTime: true });
    });

    const files = { 'vitest.config.mjs': snippet('debugging.md', '// vitest.config.mjs') };
    const command = (...args) => [binary(installed, 'vitest'), ...args];
    testChanged({ ...vitest(installed, '--changed'), files });
    testWatching({ ...runner, command: command('watch'), files });

    it('counts a script as an assertion', async () => {
      const files = { ...scripts(['a', 'b'], 'exec true\n'), ...scripts(['c'], 'skip\n') };
      const args = ['--expect.requireAssertions'];
      await new Project(runner, files).expect({ passed: 2, skipped: 1 }, 'run();', { args });
      const code =
        "import { expect } from 'vitest'; beforeEach(() => expect.hasAssertions()); run();";
      await new Project(runner, files).expect({ passed: 2, skipped: 1 }, code);
    });

    it("lists the scripts with the manual's command, and runs none", async () => {
      const flags = major < 5 ? [] : [/`vitest list (--\S+)`/.exec(page('runners.md'))[1]];
      const listing = { ...runner, command: command('list', ...flags) };
      const project = new Project(listing, scripts(['a', 'b'], 'exec true\n'));
      const { output, status } = await project.start(`run({ ${RECORD} });`).ended;
      assert.match(output, /testdata > a\n.*testdata > b\n/);
      assert.deepEqual([status, project.read('ran'), project.leftovers()], [0, '', []]);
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
}
