const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const {
  linesBetween,
  readLines,
  visibleLines,
} = require('../../../build/features/match/output-lines');
const { runToEnd } = require('../../../build/features/match/pausable');
const { revised } = require('./helpers');

test('output that is read in blocks has the same lines', () => {
  const piece = fc.constantFrom(
    'a',
    ' ',
    '\n',
    '\r',
    '\r\n',
    '\x1b[0m',
    '\xff',
    'x'.repeat(40_000),
    ' \n'.repeat(20_000),
  );
  const property = fc.property(fc.array(piece, { maxLength: 25, size: 'max' }), (pieces) => {
    const output = Buffer.from(pieces.join(''), 'latin1');
    const [lines, expected] = [runToEnd(readLines(output)), visibleLines(output)];
    assert.equal(lines.length, expected.length);
    return linesBetween(lines, 0, lines.length).every((line, index) => line === expected[index]);
  });
  fc.assert(property, { seed: 9, numRuns: 60 });
});

test('an update of a long output keeps its gaps, or else writes every line', () => {
  const lines = Array.from({ length: 20_000 }, (_, index) => `${index}`);
  const want = ['0', '...', '10000', '...', 'last'];
  assert.deepEqual(revised(want, lines), want.with(-1, '19999'));
  assert.deepEqual(revised(['old'], lines), lines);
});
