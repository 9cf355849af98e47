const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { runScript } = require('../../helpers');
const { cmds, update } = require('./helpers');

test('a comparison of a stream adds its golden file, and says so', async (t) => {
  for (const compare of ['cmp', 'cmpenv', 'cmpmatch']) {
    const script = `echo hi\n${compare} stdout want\n${compare} stderr golden/err.txt\ncmp stdout want`;
    const { text, hints, status } = await update(t, script);
    assert.equal(text, `${script}\n-- golden/err.txt --\n-- want --\nhi\n`);
    assert.deepEqual([status, hints.length], ['pass', 1]);
    assert.match(hints[0], /^added want, golden\/err.txt to the script/);
  }
});

test("without an update, the failure is Go's", async (t) => {
  const { failures } = await runScript(t, 'echo hi\ncmp stdout want\n');
  assert.equal(failures[0].message, 'open $WORK/want: no such file or directory');
});

test('a new section joins those of its folder, and keeps sorted names sorted', async (t) => {
  const script = 'echo hi\ncd d\ncmp stdout b\ncmp stdout $WORK/e\n';
  const names = async (params) => {
    const { text } = await update(t, `${script}-- d/a --\n-- d/c --\n-- z --\nend`, params);
    return text.match(/(?<=^-- )\S+/gm).join(' ');
  };
  assert.equal(await names({}), 'd/a d/b d/c z e');
  assert.equal(await names({ requireSortedNames: true }), 'd/a d/b d/c e z');
});

for (const [what, script, reason] of [
  ['output that is missing', 'cmp out.txt want\n-- want --\n', undefined],
  ['the second of two files', 'cmp want out.txt\n-- want --\nx\n', /only for a stream/],
  ['a file that a command names', 'echo -o=out.txt\ncmp stdout out.txt\n', /line 1 names out.txt/],
  ['a file in a folder that one names', 'echo dist\ncmp stdout dist/log\n', /line 1 names dist/],
  ['a file that a fixture names', 'cmp stdout a.log\n-- rc --\nlog: a.log\n', /rc names it/],
  [
    'a file that the output names',
    "emit 'wrote a\\x2elog'\ncmp stdout a.log\n",
    /the output names it/,
  ],
  ['a file that is compared as output', 'cmp stdout out\ncmp out w\n-- w --\n', /line 2 takes it/],
  [
    "a file in a program's folder",
    'put d/x x\ncd d\ncmp stdout want\n',
    /did not make the folder d/,
  ],
  ['a file outside $WORK', 'cmp stdout ../want\n', /outside the work directory/],
  ['a negated comparison', '! cmp stdout want\n', undefined],
  ['a misplaced stream', 'cmp stderr stdout\n', /only the first argument/],
]) {
  test(`no section is added for ${what}`, async (t) => {
    const { text, status, hints } = await update(t, script, { cmds });
    assert.deepEqual([text, status], [script, 'fail']);
    if (reason) assert.match(hints.join('\n'), reason);
  });
}

test('nor for a file that turns up later', async (t) => {
  const script = 'cmp stdout out\nlate\n';
  const late = (ts) => cmds.put(ts, false, ['out', 'x']);
  const { text, log } = await update(t, script, { cmds: { late } });
  assert.equal(text, script);
  assert.match(log, /out was missing at line 1, but a later command made it/);
});

test('two comparisons that want different things of a new file conflict', async (t) => {
  const script = 'echo a\ncmp stdout want\necho b\ncmp stdout want\n';
  const { text, log } = await update(t, script);
  assert.equal(text, script);
  assert.match(log, /lines 2 and 4 want different contents/);
});

test('in a folder of golden files, a name may be that of a real file too', async (t) => {
  const script = 'echo out.txt\ncmp stdout golden/out.txt\n';
  assert.equal((await update(t, script)).text, `${script}-- golden/out.txt --\nout.txt\n`);
});

test('after cd, a section further up gets a hint and no twin', async (t) => {
  const script = 'cd a/b\necho hi\ncmp stdout want\n-- a/b/x --\n-- a/want --\nhi\n';
  for (const updateScripts of [true, false]) {
    const { text, hints } = await update(t, script, { updateScripts });
    assert.equal(text, script);
    assert.match(
      hints.join('\n'),
      /^want is looked for in the current directory; write \$WORK\/a\/want[^\n]*$/,
    );
  }
});

test("programs see a golden file's usual access time", async (t) => {
  const cmds = {
    age: (ts) =>
      ts.stdout.write(`${Date.now() - fs.statSync(ts.mkAbs('want')).atimeMs < 60_000}\n`),
  };
  assert.equal(
    (await update(t, 'age\ncmp stdout want\n-- want --\ntrue\n', { cmds })).updated,
    false,
  );
});
