const assert = require('node:assert/strict');
const { test } = require('node:test');
const { usesColour } = require('../../../build/suite/report/text');

test('colour follows the terminal, NO_COLOR and FORCE_COLOR', () => {
  const cases = [
    [true, {}],
    [false, {}],
    [true, { TERM: 'dumb' }],
    [false, { FORCE_COLOR: '1' }],
    [true, { NO_COLOR: '1' }],
  ];
  assert.deepEqual(
    cases.map((args) => usesColour(...args)),
    [true, false, false, true, false],
  );
});
