const assert = require('node:assert/strict');
const { test } = require('node:test');
const { ANY, textPart } = require('../../../build/features/match/template');
const { writeLine } = require('../../../build/features/match/write-line');
const helpers = require('./helpers');

const vocabulary = (syntax) => helpers.vocabularyWith({ syntax });
const matches = (want, lines, syntax) => helpers.matches([want], lines, { syntax });

for (const [name, want, ...lines] of [
  ['brackets', 'a[..]', 'abc'],
  ['brackets', '[N]', '7'],
  ['referencesCapture', '{{id}}', '7'],
  ['finalEllipsis', 'a....', 'a.bc'],
  ['finalEllipsis', 'a???', 'a'],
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

test('the switches that narrow a wildcard', () => {
  for (const [syntax, want, line] of [
    [{ regexpsAsText: false }, '/usr/', '/usr/'],
    [{ emptyWildcards: false }, 'a[...]', 'a'],
    [{ finalEllipsis: true }, '  ...', 'a'],
  ]) {
    assert.deepEqual([matches(want, [line], {}), matches(want, [line], syntax)], [true, false]);
  }
});

test('without brackets, an update writes three dots', () => {
  const syntax = { brackets: false, bareEllipsis: true, escapes: false, regexpsAsText: false };
  assert.equal(writeLine([textPart('key '), ANY], vocabulary(syntax)), 'key ...');
  assert.equal(writeLine([textPart('/usr/')], vocabulary(syntax)), '...usr/');
});
