const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { Matcher } = require('../../build/expect/matcher');
const { visibleLines } = require('../../build/expect/output-lines');
const { revise } = require('../../build/expect/revise');
const { PAGE_SYNTAX } = require('../../build/expect/syntax');
const { parseTemplate, textPart } = require('../../build/expect/template');
const { writeLine } = require('../../build/expect/write-line');
const { revisedLines } = require('../../build/expect/line-edits');

const vocabulary = {
  constants: new Map([['CWD', '/w']]),
  patterns: new Map([['N', '\\d+']]),
  syntax: PAGE_SYNTAX,
};
const parse = (lines) => lines.map((line) => parseTemplate(line, vocabulary));
const match = (wanted, lines, checkTime = () => {}) =>
  new Matcher(checkTime).all(parse(wanted), lines, new Map());
const SEEDED = { seed: 7, numRuns: 3000 };
const joined = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((parts) => parts.join(''));

function revised(wanted, lines) {
  const revisions = revise(parse(wanted), lines, new Map(), {
    matcher: new Matcher(() => {}),
    vocabulary,
    standIns: [],
  });
  return revisedLines(
    wanted.map((text, index) => ({ index, text })),
    revisions,
  );
}

test('wildcards and gaps match as the equivalent regular expression does', () => {
  const wanted = fc.array(fc.oneof(fc.constant('...'), joined('a', 'b', '[..]', '[N]')), {
    maxLength: 4,
  });
  const property = fc.property(
    wanted,
    fc.array(joined('a', 'b', '1'), { maxLength: 4 }),
    (want, lines) => {
      const source = want.map((line) =>
        line === '...' ? '(.*\n)*' : `${line.replaceAll('[..]', '.*').replaceAll('[N]', '\\d+')}\n`,
      );
      const expected = new RegExp(`^${source.join('')}$`).test(
        lines.map((line) => `${line}\n`).join(''),
      );
      assert.equal(match(want, lines) !== undefined, expected);
    },
  );
  fc.assert(property, SEEDED);
});

test('a written line reads back as its text and nothing else', () => {
  const text = joined(
    '[',
    ']',
    '..',
    '.',
    '{',
    '}',
    '{{a}}',
    ':*',
    'N',
    'CWD',
    '/',
    '\\',
    'x41',
    ' (esc)',
    '$ ',
    '\udcff',
    '\0',
    '😀',
    '\u2028a',
  );
  const property = fc.property(text, fc.boolean(), (given, bareEllipsis) => {
    const words = { ...vocabulary, syntax: { ...PAGE_SYNTAX, bareEllipsis } };
    const parts = given.trimEnd() === '' ? [] : [textPart(given.trimEnd())];
    const read = parseTemplate(writeLine(parts, words), words);
    assert.deepEqual([read.parts, read.isGap, read.regexp], [parts, false, undefined]);
  });
  fc.assert(property, SEEDED);
});

test('revised lines match, and keep every gap', () => {
  const wanted = fc.array(fc.oneof(fc.constant('...'), joined('a', 'b', ' ', '[..]', '[N]')), {
    maxLength: 5,
  });
  const lines = fc.array(
    joined('a', 'b', ' ', '1', '...').map((line) => line.trimEnd()),
    { maxLength: 6 },
  );
  const gaps = (all) => all.filter((line) => line === '...').length;
  const property = fc.property(wanted, lines, (want, got) => {
    const result = revised(want, got);
    assert.ok(match(result, got), result.join('\n'));
    assert.equal(gaps(result), gaps(want));
  });
  fc.assert(property, SEEDED);
});

test('what makes a backtracking matcher explode takes few comparisons', () => {
  const wanted = Array.from({ length: 40 }, (_, index) => ['...', `{{c${index}:*}}`]).flat();
  const lines = Array.from({ length: 200 }, (_, index) => `line ${index}`);
  assert.equal(match([...wanted, '...', '{{c0}}{{c1}}'], lines, assert.fail), undefined);
  const long = ['a'.repeat(5000)];
  for (const line of [`${'[..]a'.repeat(40)}b`, '/(a+)+b/', '{{x:/(a*)*/}}{{y:*}}{{x}}b']) {
    assert.equal(match([line], long), undefined);
  }
});

test('a long comparison can be timed out', () => {
  const expired = () => assert.fail('out of time');
  assert.throws(() => match(['...', 'b', '...'], Array(5000).fill('a'), expired), /out of time/);
});

test('different bytes that are not UTF-8 differ, beside a pattern too', () => {
  const lines = visibleLines(Buffer.of(0x31, 0xff));
  assert.ok(match(['[N]\\xff (esc)'], lines));
  assert.equal(match(['[N]\\xfe (esc)'], lines), undefined);
});

test('large outputs keep their wildcards too', () => {
  const numbers = Array.from({ length: 5000 }, (_, index) => index);
  const lines = numbers.map((number) => `row ${number}`);
  const mixed = numbers.map((number) => (number % 100 ? lines[number] : 'row [N]'));
  assert.deepEqual(revised(mixed.toSpliced(2501, 1, 'old', 'older'), lines), mixed);
  const wild = numbers.map(() => 'row [..]');
  assert.deepEqual(revised([...wild, 'old'], [...lines, 'new']), [...wild, 'new']);
  const gapped = [...wild.slice(2000), '...'];
  assert.deepEqual(revised([...gapped, 'old'], [...lines, 'new']), [...gapped, 'new']);
});
