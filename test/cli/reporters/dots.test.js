const assert = require('node:assert/strict');
const { test } = require('node:test');
const { cli, tempDir } = require('../../helpers');

const dots = (t, files) => cli(tempDir(t, files), ['-reporter=dots', '-p=1', '.']);

test('a character for each script, then only the failures and the warnings', (t) => {
  const { stdout, status } = dots(t, {
    'a.txt': 'exists .\n',
    'b.txt': 'exists nothing\n',
    'c.txt': 'skip\n',
    'd.txt': '! exec absent\n',
  });
  assert.equal(status, 1);
  assert.match(stdout, /^\.Fs!\n\nFAIL b .*\n {2}b\.txt:1: /);
  assert.match(
    stdout,
    /\n\nPASS d .*\n {2}warning: .*\n\nFailed: b\n2 passed, 1 failed, 1 skipped/,
  );
  assert.doesNotMatch(stdout, /PASS a|SKIP/);
});

test('eighty go on a line', (t) => {
  const files = Array.from({ length: 81 }, (_, index) => [`${index}.txt`, 'exists .\n']);
  const { stdout, status } = dots(t, Object.fromEntries(files));
  assert.equal(status, 0);
  assert.match(stdout, /^\.{80}\n\.\n\n81 passed, 0 failed/);
});
