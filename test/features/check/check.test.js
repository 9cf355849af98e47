const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { checkAll, finding } = require('../diagnoses/examples');
const { snippet } = require('../../hosts/manual');
const { ROOT, cli, tempDir } = require('../../helpers');

test('-check reports as a compiler does, past a skip too, and runs nothing', (t) => {
  const dir = tempDir(t, {
    'testscript.config.cjs': `
      const ran = () => require('fs').writeFileSync(__dirname + '/ran', '');
      module.exports = { setup: ran, cmds: { mine: ran }, conditions: { ours: ran }, redact: ['KEY'] };`,
    'testdata/a.txtar': "[ours] mine\nskip\n[windows] stdot x\nexec 'a\nhunter2\n-- unused --\n",
    'testdata/b.txtar': 'exists .\n-- unused --\n',
    'page.md': '# A\n\n```txtar\nexists .\ncmp stdout\n```\n\n```console\nno prompt\n```\n',
  });
  const { status, stdout, stderr } = cli(dir, ['-check', '-v', 'testdata', 'page.md'], {
    env: { KEY: 'hunter2' },
  });
  const expected = [
    /^testdata\/a\.txtar:3: unknown command "stdot" \(did you mean "stdout"\?\)$/,
    /^testdata\/a\.txtar:4: unterminated quoted argument/,
    /^testdata\/a\.txtar:5: unknown command "\[redacted\]"/,
    /^testdata\/a\.txtar:6: note: no line names unused$/,
    /^testdata\/b\.txtar:2: note: /,
    /^page\.md:5: usage: cmp file1 file2$/,
    /^page\.md:8: this fence has no line that starts with "\$ "/,
  ];
  const lines = stdout.trimEnd().split('\n');
  assert.equal(lines.length, expected.length, stdout);
  for (const [index, line] of lines.entries()) assert.match(line, expected[index]);
  assert.deepEqual([status, stderr], [1, '5 findings in 3 files\n']);
  assert.equal(fs.existsSync(`${dir}/ran`), false);
  assert.equal(cli(dir, ['-check', 'testdata/b.txtar']).status, 0);
});

test('a file that cannot be read is a finding', (t) => {
  const dir = tempDir(t, { 'a.txtar': 'exists a\rexists b\r' });
  assert.match(
    cli(dir, ['-check', 'a.txtar']).stdout,
    /^a\.txtar:1: the lines of the file end in CR/,
  );
});

finding('wrong usage', {
  says: /^:1: (?!note)/m,
  flags: [
    ...[
      'cmp stdout',
      '! cd d',
      'chmod 999 f',
      'kill -NOPE',
      'sleep 5',
      'stdout -count=0 a',
      'exec',
      'exec &',
    ],
    ...[
      '! stdout -count=2 a',
      'cp $WORK',
      'stdout2env',
      'http GET',
      'at noon',
      "stdout 'a('",
      'grep *a f',
      "stdout -count=$exe '('",
    ],
    ...[
      '!',
      '[unix]',
      '[windws] stop',
      '[GOOS:linus] stop',
      '[node:new] stop',
      'status one',
      'cmp a a',
    ],
  ],
  spares: [
    ...[
      'sleep $exe',
      'kill -$exe',
      'chmod $exe f',
      'stdout ($exe',
      '[$exe] stop',
      '$exe a',
      'at $exe',
    ],
    ...['[exec:absent] stop', '[go1.20] stop', 'exec a &', 'wait-for file f', 'http GET $exe/a'],
  ],
});

finding("a project's own code", {
  says: /is not set|unknown/,
  params: { setup() {}, condition() {}, cmds: { mine() {} } },
  flags: ['env VERSION=1\nstdout $VERSOIN\n', 'yours\n'],
  spares: ['stdout $FROM_SETUP\n', '[anything] mine a b\n'],
});

finding('variables that commands set', {
  says: /is not set/,
  flags: ['stdout2env A\nstdout $B\n'],
  spares: [
    'stdout2env A\nstdout $A\n',
    "waitmatch j '(.)' A\nstdout $A\n",
    'cmpmatch stdout w\nstdout $id\n-- w --\n{{id:*}}\n',
  ],
});

test('no command does any of its work while it is asked about its usage', async (t) => {
  const dir = tempDir(t, { file: 'text\n' });
  const file = `${dir}/file`;
  const argumentLists = [
    [file],
    [file, `${dir}/new`],
    ['777', file],
    ['text', 'other', file],
    ['touch', `${dir}/new`],
  ];
  const names = cli(tempDir(t), ['-help'])
    .stdout.match(/^Commands:$.*^Conditions:$/ms)[0]
    .match(/(?<=^ {2}(?:\[!\] )?)[a-z][\w-]*/gm);
  assert.ok(['cp', 'cmptree', 'pty-run'].every((name) => names.includes(name)));
  const lines = names.flatMap((name) => argumentLists.map((args) => [name, ...args].join(' ')));
  const { mode } = fs.statSync(file);
  const [findings] = checkAll(t, [lines.join('\n')]);
  assert.ok(findings.length > 0);
  assert.deepEqual(
    [fs.readdirSync(dir), fs.readFileSync(file, 'utf8'), fs.statSync(file).mode],
    [['file'], 'text\n', mode],
  );
});

test('the scripts in the manual have no findings', () => {
  const { status, stdout } = cli(ROOT, ['-check', 'README.md', 'docs/*.md']);
  assert.equal(status, 0, stdout.replace(/^.*: note: .*\n/gm, ''));
});

test('no CI command comes through -check, -list or an error', (t) => {
  const dir = tempDir(t, { '::error::a.txtar': 'exists .\n-- ##vso[task.complete]x --\n' });
  for (const args of [['-check', '-v', '.'], ['-list', '.'], ['a\n::error::*']]) {
    const { stdout, stderr } = cli(dir, args);
    assert.match(stdout + stderr, /error/);
    assert.doesNotMatch(stdout + stderr, /^\s*::|##vso/m);
  }
});

test("the manual's task for VS Code reads a finding", (t) => {
  const [task] = JSON.parse(snippet('diagnoses.md', 'problemMatcher', 'json')).tasks;
  const { regexp, file, line, message } = task.problemMatcher.pattern;
  const dir = tempDir(t, { 'testdata/a.txtar': '\nstdot x\n' });
  const match = new RegExp(regexp, 'm').exec(cli(dir, task.command.split(' ').slice(2)).stdout);
  assert.deepEqual([match[file], match[line]], ['testdata/a.txtar', '2']);
  assert.match(match[message], /^unknown command/);
});
