// Scripts as people really save them.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { cli, runScript, tempDir, withoutTimes } = require('../helpers');

const CLEAN =
  '# Greets.\ngrep é naïve/名前\nexec cat naïve/名前\nstdout absent\n-- naïve/名前 --\ncafé\n';

test("byte-order marks, UTF-16 and a missing final newline give the clean file's log", async (t) => {
  const logOf = async (script) => {
    const { log, file } = await runScript(t, script);
    return withoutTimes(log).replaceAll(file, '');
  };
  const marked = `\ufeff${CLEAN}`;
  const variants = [
    marked,
    Buffer.from(marked, 'utf16le'),
    Buffer.from(marked, 'utf16le').swap16(),
    CLEAN.trimEnd(),
  ];
  const clean = await logOf(CLEAN);
  assert.match(clean, /café\n> stdout absent\nFAIL: :4/);
  for (const variant of variants) assert.equal(await logOf(variant), clean);
});

test('CRLF fails at the same line', async (t) => {
  const { failures } = await runScript(t, CLEAN.replaceAll('\n', '\r\n'));
  assert.deepEqual(failures, [{ line: 4, message: 'no match for `absent` found in stdout' }]);
});

test('a legacy code page is kept in files and comments', async (t) => {
  const script =
    "# caf\xe9\nexec printf 'caf\\351\\n' # \xe9\ncmp stdout w\ncmpenv stdout w\n-- w --\ncaf\xe9\n";
  const result = await runScript(t, Buffer.from(script, 'latin1'));
  assert.equal(result.status, 'pass', result.log);
});

test('what cannot be read for sure is refused, with the cause', async (t) => {
  const cases = [
    [Buffer.from(CLEAN, 'utf16le'), /UTF-16 with no byte-order mark/],
    [Buffer.from(CLEAN, 'utf16le').swap16(), /UTF-16 with no byte-order mark/],
    [Buffer.from(`\ufeff${CLEAN}`, 'utf16le').subarray(0, -1), /not valid UTF-16/],
    [Buffer.of(0xff, 0xfe, 0, 0, 0x23, 0, 0, 0), /UTF-32/],
    [CLEAN.replaceAll('\n', '\r'), /CR alone/],
    [Buffer.from('exec echo caf\xe9\n', 'latin1'), /:1: the line is not valid UTF-8 \(byte 0xe9\)/],
  ];
  for (const [script, cause] of cases) assert.match((await runScript(t, script)).log, cause);
});

test("spaces and quotes in the project's and the temporary folder's paths do no harm", (t) => {
  const odd = `a b'c"d$e\`f!é=`;
  const root = tempDir(t, {
    [`${odd}/package.json`]: '{ "bin": { "tool": "tool.js" } }',
    [`${odd}/tool.js`]: 'console.log(process.cwd())',
    [`${odd}/tmp/.keep`]: '',
    [`${odd}/testdata/it's a:b.TXTAR`]: `exec sh -c tool\nstdout ^\${WORK@R}$\nttyin want\ntool\ncmpenv stdout want
-- want --\n$WORK\n`,
  });
  const { status, stdout } = cli(`${root}/${odd}`, ['testdata'], {
    env: { TMPDIR: `${root}/${odd}/tmp` },
  });
  assert.equal(status, 0, stdout);
  assert.deepEqual(fs.readdirSync(`${root}/${odd}/tmp`), ['.keep']);
});
