// What must hold under every test runner. Each function takes a runner from runners.js.
const { testLateFailures } = require('./late');
const { testManual } = require('./manual');
const { testMisuse } = require('./misuse');
const { testFourKinds, testReporting } = require('./reporting');
const { testScheduling } = require('./scheduling');
const { testSignals } = require('./signals');

function testContract(runner) {
  testFourKinds(runner);
  testReporting(runner);
  testScheduling(runner);
  testLateFailures(runner);
  testManual(runner);
  testMisuse(runner);
  testSignals(runner);
}

module.exports = { testContract, testFourKinds, testSignals };
