const { describe, it } = require('node:test');
const { testContract, testFourKinds, testSignals } = require('../hosts/contract');
const { FAILING } = require('../hosts/contract/misuse');
const { install } = require('./install');
const { Project } = require('../hosts/project');
const { IMPORTS, PACKAGES, mocha } = require('../hosts/runners');

describe('Mocha', () => {
  const installed = install(PACKAGES.mocha);
  const runner = mocha(installed, 'bdd');
  testContract(runner);
  testFourKinds({ ...runner, testFile: 'a.mjs', prelude: IMPORTS }, 'works as an ES module');
  testFourKinds(mocha(installed, 'bdd', '--check-leaks'), 'leaks no global');
  testFourKinds(mocha(installed, 'tdd'), 'works with the tdd interface');

  describe('in parallel mode', () => {
    const parallel = mocha(installed, 'bdd', '--parallel', '--jobs=2');
    testFourKinds(parallel);
    // Mocha's own doing: it exits 0 after Ctrl-C, and its workers exit as soon as it is gone.
    testSignals({ ...parallel, exitsCleanly: true, leavesNoTime: true });
  });

  it('refuses an interface that it cannot use', async () => {
    for (const ui of ['exports', 'qunit']) {
      await new Project(mocha(installed, ui), FAILING).expectError(/bdd or the tdd/, 'run();');
    }
  });

  it('does not pass when called after Mocha has found no tests', async () => {
    const code = "process.once('beforeExit', () => run());";
    await new Project(runner, FAILING).expectError(/run\(\) was called after Mocha/, code);
  });
});
