const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { cli, tempDir } = require('../../helpers');

function annotations(cwd, args, { env, ...options } = {}) {
  const { stdout } = cli(cwd, ['-reporter=github', ...args], {
    env: { GITHUB_WORKSPACE: '', ...env },
    ...options,
  });
  return stdout.match(/^::.*/gm) ?? [];
}

test('it is the usual report, and an annotation on each failing line', (t) => {
  const dir = tempDir(t, { 'a.txt': 'echo 100%\ncmpenv stdout $WORK/../none\nexists b\n' });
  const report = (...args) =>
    cli(dir, [...args, '-continue', 'a.txt']).stdout.replace(/\d+m?s/g, '');
  const timeless = (text) => text.replace(/[\d.]/g, '');
  assert.equal(timeless(report('-reporter=github').replace(/^::.*\n/gm, '')), timeless(report()));
  const places = annotations(dir, ['-continue', 'a.txt']).map((line) => line.split('::')[1]);
  assert.deepEqual(places, ['error file=a.txt,line=2,title=a', 'error file=a.txt,line=3,title=a']);
});

test('an annotation holds the diff and the hints, escaped', (t) => {
  const dir = tempDir(t, { 'a,b.txt': 'echo 100%\ncmp stdout want\n-- want --\n100% \n' });
  const [line] = annotations(dir, ['a,b.txt']);
  const start = '::error file=a%2Cb.txt,line=2,title=a%2Cb::stdout and want differ%0A--- stdout';
  assert.ok(line.startsWith(start), line);
  assert.match(line, /%0A-100%25%0A\+100%25 %0Ahint: .*trailing space/);
});

test('a long output is cut to what GitHub shows', (t) => {
  const output = `${'x'.repeat(500)}\n`.repeat(500);
  const dir = tempDir(t, { 'a.txt': `echo\ncmp stdout want\n-- want --\n${output}` });
  const [line] = annotations(dir, ['a.txt']);
  assert.ok(line.length > 1000 && line.length < 4096, String(line.length));
});

test("a file is named from the repository's root", (t) => {
  const root = tempDir(t, { 'packages/cli/a.txt': 'exists nothing\n' });
  const env = { GITHUB_WORKSPACE: root };
  const [line] = annotations(path.join(root, 'packages/cli'), ['a.txt'], { env });
  assert.match(line, /^::error file=packages\/cli\/a\.txt,line=1,/);
});

test('a warning is a warning, or under -strict an error alone', (t) => {
  const dir = tempDir(t, { 'a.txt': '\n! exec absent\n', 'b.txt': 'exists .\n' });
  const levels = (...args) => annotations(dir, [...args, '.']).map((line) => line.split(',t')[0]);
  assert.deepEqual(levels(), ['::warning file=a.txt,line=2']);
  assert.deepEqual(levels('-strict'), ['::error file=a.txt,line=2']);
});

test('a failure with no line or no file names none', (t) => {
  const dir = tempDir(t, { 'a.txt': 'exists .\n' });
  assert.match(annotations(dir, ['-e', 'WORK=x', 'a.txt'])[0], /^::error file=a\.txt,title=a::/);
  assert.match(annotations(dir, [], { input: 'exists nothing\n' })[0], /^::error title=stdin::/);
});
