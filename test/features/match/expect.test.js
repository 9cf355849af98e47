const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { matchInOrder } = require('../../../build/features/match/in-order');
const { Matcher } = require('../../../build/features/match/matcher');
const { runToEnd, runInTurns } = require('../../../build/features/match/pausable');
const { parseTemplate, textPart } = require('../../../build/features/match/template');
const { writeLine } = require('../../../build/features/match/write-line');
const { revisedLines } = require('../../../build/features/match/line-edits');
const { update } = require('../../../build/features/match/update');
const { compared, comparing, matches, revised, vocabularyWith } = require('./helpers');

const SEEDED = { seed: 7, numRuns: 3000 };
const joined = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((parts) => parts.join(''));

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
      const templates = want.map((line) => parseTemplate(line, vocabularyWith()));
      assert.equal(
        runToEnd(matchInOrder(new Matcher(), templates, lines, new Map())).isWhole,
        expected,
      );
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
    const words = vocabularyWith({ syntax: { bareEllipsis } });
    const parts = given.trimEnd() === '' ? [] : [textPart(given.trimEnd())];
    const read = parseTemplate(writeLine(parts, words), words);
    assert.deepEqual([read.parts, read.isGap, read.regexp], [parts, false, undefined]);
  });
  fc.assert(property, SEEDED);
});

test('revised lines match, and lose a gap only with a notice', () => {
  const wanted = fc.array(fc.oneof(fc.constant('...'), joined('a', 'b', ' ', '[..]', '[N]')), {
    maxLength: 5,
  });
  const lines = fc.array(
    joined('a', 'b', ' ', '1', '...').map((line) => line.trimEnd()),
    { maxLength: 6 },
  );
  const property = fc.property(wanted, lines, (want, got) => {
    const { revisions, notices } = runToEnd(update(compared(want, got)));
    const result = revisions.length > 0 ? revisedLines(want, revisions) : want;
    assert.ok(
      matches(result.slice(0, result.findLastIndex((line) => line.trim()) + 1), got) ||
        matches(want, got),
      result.join('\n'),
    );
    assert.ok(result.includes('...') === want.includes('...') || notices.length > 0);
  });
  fc.assert(property, SEEDED);
});

test('what makes a backtracking matcher explode takes few comparisons', () => {
  const wanted = Array.from({ length: 40 }, (_, index) => ['...', `{{c${index}:*}}`]).flat();
  const lines = Array.from({ length: 200 }, (_, index) => `line ${index}`);
  assert.ok(Array.from(comparing([...wanted, '...', '{{c0}}{{c1}}'], lines)).length < 2);
  assert.ok(!matches([...wanted, '...', '{{c0}}{{c1}}'], lines));
  const long = ['a'.repeat(5000)];
  for (const line of [`${'[..]a'.repeat(40)}b`, '/(a+)+b/', '{{x:/(a*)*/}}{{y:*}}{{x}}b']) {
    assert.ok(!matches([line], long));
  }
});

test('a long comparison lets a timer run, and ends when that aborts it', async () => {
  const controller = new AbortController();
  setTimeout(() => controller.abort(new Error('out of time')));
  const run = Array(100_000).fill('a');
  const work = comparing(['...', ...run, 'b', '...'], Array(1_000_000).fill('a'));
  await assert.rejects(
    runInTurns(work, () => controller.signal),
    /out of time/,
  );
});

test('different bytes that are not UTF-8 differ, beside a pattern too', () => {
  const lines = Buffer.of(0x31, 0xff);
  assert.ok(matches(['[N]\\xff (esc)'], lines));
  assert.ok(!matches(['[N]\\xfe (esc)'], lines));
});

test('large outputs keep their wildcards too', () => {
  const numbers = Array.from({ length: 5000 }, (_, index) => index);
  const lines = numbers.map((number) => `row ${number}`);
  const mixed = numbers.map((number) => (number % 100 ? lines[number] : 'row [N]'));
  assert.deepEqual(revised(mixed.toSpliced(2501, 1, 'old', 'older'), lines), mixed);
  const wild = numbers.map(() => 'row [..]');
  assert.deepEqual(revised([...wild, 'old'], [...lines, 'new']), [...wild, 'new']);
  const shifted = ['first', ...lines.map((line) => `${line} ok`), 'last'];
  const named = lines.map((line) => `${line} [..]`);
  assert.deepEqual(revised(named, shifted), ['first', ...named, 'last']);
  const gapped = [...wild.slice(2000), '...'];
  assert.deepEqual(revised([...gapped, 'old'], [...lines, 'new']), [...gapped, 'new']);
});
