const assert = require('node:assert/strict');
const { test } = require('node:test');
const { cli, tempDir } = require('../../helpers');

const HINT = /run again with -u to store it/;
const STALE = 'echo new\ncmp stdout want\n-- want --\nold\n';

const MENDED = {
  'cmp.txtar': STALE,
  'cmpenv.txtar': STALE.replace('cmp', 'cmpenv'),
  'cmpmatch.txtar': STALE.replace('cmp', 'cmpmatch'),
  'cmptree.txtar': 'cmptree got want\n-- got/a --\nnew\n-- want/a --\nold\n',
  'json.txtar': 'cmpenvJSON got want\n-- got --\n1\n-- want --\n2\n',
  'first.txtar': 'echo new\ncmp stdout want\n',
  'output.md': '```console\n$ echo new\nold\n```\n',
  'status.md': '```console\n$ false\n```\n',
  'fence.md': `\`\`\`txtar\n${STALE}\`\`\`\n`,
};

const NOT_MENDED = {
  'pattern.txtar': 'echo new\nstdout old\n',
  'negated.txtar': 'echo old\n! cmp stdout want\n-- want --\nold\n',
  'made.txtar': 'echo old\ncp stdout made\necho new\ncmp stdout made\n',
  'regex.txtar': STALE.replace('cmp', 'cmpregex'),
  'absent.md': '```console\n$ no-such-program\nold\n```\n',
};

test('the command suggests -u exactly where that makes the script pass', (t) => {
  const files = { ...MENDED, ...NOT_MENDED };
  const dir = tempDir(t, files);
  const run = (...args) =>
    JSON.parse(cli(dir, ['-reporter=json', ...args, ...Object.keys(files)]).stdout);
  const hinted = (results) =>
    results.filter(({ hints }) => HINT.test(hints)).map(({ file }) => file);
  assert.deepEqual(hinted(run()), Object.keys(MENDED));
  assert.deepEqual(hinted(run('-u')), []);
  const passing = run().filter(({ status }) => status === 'pass');
  assert.deepEqual(
    passing.map(({ file }) => file),
    Object.keys(MENDED),
  );
});

test('a piped script cannot be updated, and so gets no such hint', (t) => {
  const { stdout } = cli(tempDir(t), [], { input: STALE });
  assert.match(stdout, /stdout and want differ/);
  assert.doesNotMatch(stdout, HINT);
});
