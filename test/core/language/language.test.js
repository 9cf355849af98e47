const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { RE2JS } = require('re2js');
const { expand } = require('../../../build/core/language/lexer');
const { ScriptSyntaxError, splitWords } = require('../../../build/core/language/lexer');
const { compilePattern } = require('../../../build/core/language/pattern');

const SEEDED = { seed: 3, numRuns: 2000 };
const joined = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => parts.join(''));
const words = (line) => splitWords(line, (name) => `<${name}>`).map(({ value }) => value);

test('the lexer throws nothing but its syntax error', () => {
  const line = fc.oneof(
    fc.string({ unit: 'binary' }),
    joined("'", ' ', '#', '$', '{', '}', '@R', 'a', '\r', '\\'),
  );
  fc.assert(
    fc.property(line, (text) => {
      try {
        assert.ok(words(text).every((word) => typeof word === 'string'));
      } catch (error) {
        assert.ok(error instanceof ScriptSyntaxError, error);
        assert.ok(text.includes("'"));
      }
    }),
    SEEDED,
  );
});

test('any words survive quoting', () => {
  fc.assert(
    fc.property(fc.array(joined("'", ' ', '#', '$a', '"', '\t', 'x')), (values) => {
      assert.deepEqual(
        words(values.map((value) => `'${value.replaceAll("'", "''")}'`).join(' ')),
        values,
      );
    }),
    SEEDED,
  );
});

test("expansion is Go's", () => {
  const cases = {
    '$a_1-${b c}': '<a_1>-<b c>',
    '$$$12$*$-': '<$><1>2<*><->',
    '$ $/ $é $': '$ $/ $é $',
    'a${}b${c': 'abc',
    '${a${b}}': '<a${b>}',
    '${.@R} $a@R': '<\\.> <a>@R',
  };
  for (const [text, expected] of Object.entries(cases)) {
    assert.equal(
      expand(text, (name) => `<${name}>`),
      expected,
    );
  }
});

test('the shortcuts for plain text agree with the RE2 engine', () => {
  const pattern = joined(
    'a',
    'b',
    'é',
    '^',
    '$',
    '\\n',
    '\\.',
    '.',
    '*',
    '?',
    '|',
    '(?i)',
    '(a)',
    '\\b',
    '\\A',
    '{2}',
  );
  const text = joined('a', 'a', 'b', 'A', '.', '\n', '\xc3\xa9', '\xff').map((it) =>
    Buffer.from(it, 'latin1'),
  );
  fc.assert(
    fc.property(pattern, text, (source, data) => {
      let engine;
      try {
        engine = RE2JS.compile(`(?m)${source}`);
      } catch {
        return assert.throws(() => compilePattern(source), /error parsing regexp/);
      }
      const matches = engine.re2().findAllUTF8Index(data, -1) ?? [];
      const ours = compilePattern(source);
      assert.deepEqual(
        [ours.test(data), ours.count(data), ours.find(data)?.end],
        [matches.length > 0, matches.length, matches[0]?.[1]],
      );
    }),
    { ...SEEDED, numRuns: 10_000 },
  );
});
