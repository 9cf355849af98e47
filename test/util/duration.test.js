const assert = require('node:assert/strict');
const { test } = require('node:test');
const { parseDuration } = require('../../build/util/duration');

test("durations are Go's", () => {
  const cases = {
    0: 0,
    '1h2m3.5s': 3_723_500,
    '.5ms': 0.5,
    '1500µs': 1.5,
    '-1s': -1000,
    '+1.s': 1000,
  };
  for (const [text, expected] of Object.entries(cases)) assert.equal(parseDuration(text), expected);
  for (const bad of ['', '1', 's', '1d', '1s ', '1s2', '.s'])
    assert.throws(() => parseDuration(bad), /invalid duration/);
});
