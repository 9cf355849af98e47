const { describe } = require('node:test');
const { testContract, testFourKinds } = require('../hosts/contract');
const { testFakedBeforeImport } = require('../hosts/contract/fake-timers');
const { testWatching } = require('../hosts/contract/reruns');
const { binary, install } = require('./install');
const { IMPORTS, PACKAGES, nodeTest } = require('../hosts/runners');

for (const major of [20, 22, 24, 26]) {
  describe(`node:test on Node ${major}`, () => {
    const installed = install(PACKAGES[`node${major}`]);
    const node = binary(installed, 'node');
    const runner = nodeTest(installed, node, major);
    testContract(runner);
    testFakedBeforeImport(runner, "require('node:test').mock.timers.enable();");
    testWatching({ ...runner, command: [...runner.command, '--watch'] });
    const plain = { command: [node, '--test-reporter=spec'], testFile: 'a.mjs', prelude: IMPORTS };
    testFourKinds({ ...runner, ...plain }, 'works as a plain ES module, with no runner');
  });
}
