const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Matcher } = require('../../build/expect/matcher');
const { PAGE_SYNTAX } = require('../../build/expect/syntax');
const { parseTemplate, textPart } = require('../../build/expect/template');
const { writeLine } = require('../../build/expect/write-line');

const vocabulary = (switches) => ({
  constants: new Map([['CWD', '/w']]),
  patterns: new Map(),
  syntax: { ...PAGE_SYNTAX, ...switches },
});
const matches = (want, lines, switches) =>
  new Matcher(() => {}).all([parseTemplate(want, vocabulary(switches))], lines, new Map()) !==
  undefined;

for (const [name, want, ...lines] of [
  ['regexpLines', '/build/', 'build'],
  ['captures', '{{id:*}}', '7'],
  ['escapes', '\\x41 (esc)', 'A'],
  ['bracketedEllipsis', 'a[...]', 'abc'],
  ['bracketedEllipsis', '[...]', 'a', 'b'],
  ['unknowns', 'a[??]', 'abc'],
  ['unknowns', '???', 'a', 'b'],
  ['bareEllipsis', 'a...', 'abc'],
]) {
  test(`without ${name}, ${want} is text`, () => {
    assert.ok(matches(want, lines, { [name]: true }));
    assert.ok(!matches(want, lines, { [name]: false }));
    assert.ok(matches(want, [want], { [name]: false }));
  });
}

test('without escapes, a wildcard stands for what cannot be spelt', () => {
  const switches = { escapes: false };
  for (const [text, written] of [
    ['$ ls', '[..] ls'],
    ['in [CWD] [x]', 'in [..]CWD] [x]'],
    ['a\udcffb', 'a[..]b'],
  ]) {
    assert.equal(writeLine([textPart(text)], vocabulary(switches)), written);
    assert.ok(matches(written, [text], switches));
  }
});
