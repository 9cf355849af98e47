// What an update takes for the user's own text, and for old output.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { runAll } = require('./examples');

const update = (t, tails) =>
  runAll(
    t,
    tails.map((tail) => `echo new\ncmp stdout want\n-- want --\nold\n${tail}\n`),
    { updateScripts: true },
  );

test('an update keeps what lies below a damaged marker, and stray commands', async (t) => {
  const markers = [
    '-- in.txt -- # input',
    '-- in.txt --\u200b',
    '--in.txt',
    '-- .gitignore',
    '-- my file.txt',
    '-- Makefile -',
  ];
  const tails = [
    ...markers.map((marker) => `${marker}\nmine`),
    '\n  exec x\n  stdout x',
    'mkdir d\ncd d',
  ];
  for (const [index, { status, updated }] of (await update(t, tails)).entries()) {
    assert.deepEqual([status, updated], ['fail', false], tails[index]);
  }
});

test('an update replaces old output that starts as a command does', async (t) => {
  const tails = [
    '\nstatus ok',
    '\nhttp 200',
    '\nsend failed',
    '  exec  runs it',
    '--verbose',
    '-- a comment',
  ];
  for (const [index, { status, updated }] of (await update(t, tails)).entries()) {
    assert.deepEqual([status, updated], ['pass', true], tails[index]);
  }
});
