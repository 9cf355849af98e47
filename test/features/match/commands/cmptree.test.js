const assert = require('node:assert/strict');
const { test } = require('node:test');
const { cmds, update } = require('../../update/helpers');
const { runScript } = require('../../../helpers');

const MAKE = "put app/same 's\\n'\nput app/src/new 'n\\n'\nput app/changed 'now\\n'\n";
const OLD =
  '-- in --\ni\n-- want/changed --\nthen\n-- want/same --\ns\n-- want/stale --\nx\n-- z --\nz\n';

test('a failure lists what is missing, extra and different, with diffs', async (t) => {
  const { log, failures } = await runScript(t, `${MAKE}cmptree app want\n${OLD}`, { cmds });
  assert.equal(failures[0].message, 'app and want differ: 1 missing, 1 extra, 1 different');
  const listing = 'missing: app/stale\nextra: app/src/new\ndifferent: app/changed\n';
  assert.ok(log.includes(`${listing}diff app/changed want/changed\n`), log);
  assert.match(log, /^-now\n\+then$/m);
});

test('an update adds, changes and removes sections, and no other', async (t) => {
  const { text, hints, warnings } = await update(t, `${MAKE}cmptree app want\n${OLD}`, { cmds });
  const fresh = OLD.replace('then', 'now').replace('stale --\nx', 'src/new --\nn');
  assert.deepEqual([text, warnings], [`${MAKE}cmptree app want\n${fresh}`, []]);
  assert.match(hints.join('\n'), /added want\/src\/new .*\nremoved want\/stale /);
});

test('the first tree comes from nothing, and the last file can go', async (t) => {
  const script = "put 'app/$id.tsx' ''\ncmptree app want\n";
  assert.equal((await update(t, script, { cmds })).text, `${script}-- want/$$id.tsx --\n`);
  const empty = 'mkdir app\ncmptree app want\n';
  assert.equal((await update(t, `${empty}-- want/a --\n`)).text, empty);
});

test('a file can become a folder', async (t) => {
  const script = "put app/a/b ''\ncmptree app want\n";
  assert.equal(
    (await update(t, `${script}-- want/a --\n`, { cmds })).text,
    `${script}-- want/a/b --\n`,
  );
});

for (const [make, reason, passesWithMatch] of [
  ["put app/x 'a'", /app\/x has no final newline/, true],
  ["put app/x '-- a --\\n'", /app\/x has a "-- name --" line/, true],
  ["put app/x $WORK'\\n'", /app\/x holds the work directory/, true],
  ["put app/x '\\x89PNG\\0\\n'", /app\/x is not text/, false],
  ["put 'app/x ' ''", /has a name that a marker cannot hold/, false],
  ['symlink app/x -> same', /app\/x is a link to same/, false],
]) {
  test(`an update refuses all after ${make}`, async (t) => {
    const script = (flag) =>
      `${MAKE}${make.replace('\\0', '\\x00')}\ncmptree ${flag} app want\n${OLD}`;
    const { text, failures } = await update(t, script(''), { cmds });
    assert.equal(text, script(''));
    assert.match(failures[0].message, reason);
    const { status, warnings } = await update(t, script('-match'), { cmds });
    assert.deepEqual([status, warnings], [passesWithMatch ? 'pass' : 'fail', []]);
  });
}

test('a section that the script trims can be updated', async (t) => {
  const script = 'put app/x new\ntrimnl want/x\ncmptree app want\n-- want/x --\n';
  assert.equal((await update(t, `${script}old\n`, { cmds })).text, `${script}new\n`);
});

test('-match keeps wildcards in an update, and shows them as equal', async (t) => {
  const script =
    "put app/x 'at 12:00\\nnew'\nput app/y '\\x00'\ncmptree -match app want\n-- want/y --\n...\n-- want/x --\nat [..]\n";
  assert.match(
    (await runScript(t, `${script}old\n`, { cmds })).log,
    /^ at \[\.\.\]\n-new\n\+old$/m,
  );
  assert.equal((await update(t, `${script}old\n`, { cmds })).text, `${script}new\n`);
});

for (const [what, script, reason] of [
  ['a folder that was not written', 'cmptree app want\n-- want/a --\n', /no such file/],
  ['operands in the wrong order', 'cmptree want app\n-- want/a --\n', /golden folder comes second/],
  [
    "a program's folder",
    "put a/x ''\nput b/y ''\ncmptree a b\n",
    /b\/y is not a file of the script's archive/,
  ],
  [
    'a fixture below a near-marker',
    'mkdir app\ncmptree app want\n-- want/a --\n-- in -- \nmine\n',
    /starts no file/,
  ],
  [
    'a section that another line needs',
    'mkdir app\ncmp stdout want/a\ncmptree app want\n-- want/a --\n',
    /lines 2 and 3/,
  ],
]) {
  test(`an update changes nothing for ${what}`, async (t) => {
    const { text, log, hints } = await update(t, script, { cmds });
    assert.equal(text, script);
    assert.match(log + hints.join(), reason);
  });
}
