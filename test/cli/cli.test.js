const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { test } = require('node:test');
const { SaxesParser } = require('saxes');
const { Parser: TapParser } = require('tap-parser');
const { commands } = require('testscript/commands');
const { CLI, ROOT, cleanEnv, cli, runScript, startNode, tempDir } = require('../helpers');

const SUITE = {
  'testdata/fail.txtar': '# Greets.\necho hello\ncmp stdout want\n-- want --\nhello \n',
  'testdata/pass.txtar': '! exec absent\n',
  'testdata/sub/skip.txt': "skip 'not # today'\n",
  'testdata/notes.md': '```console\n$ false\n```\n',
};

const statuses = ({ stdout }) => JSON.parse(stdout).map(({ name, status }) => `${name} ${status}`);
const withoutTimes = (text) => text.replace(/\d+(\.\d+)?m?s\b/g, 'T');

test('the default report explains a failure', (t) => {
  const { stdout, status } = cli(tempDir(t, SUITE), ['-p', '1', '-short', 'testdata']);
  assert.equal(status, 1);
  assert.equal(
    withoutTimes(stdout).replace(/Slowest: .*\n$/, 'Slowest'),
    `FAIL fail (T)
  testdata/fail.txtar:3: stdout and want differ
    1 | # Greets.
    2 | echo hello
  > 3 | cmp stdout want
    4 | -- want --
    5 | hello

  | # Greets. (T)
  | > echo hello
  | [stdout]
  | hello
  | > cmp stdout want
  | --- stdout (actual)
  | +++ want (expected)
  | @@ -1,1 +1,1 @@
  | -hello
  | +hello\x20
  | FAIL: testdata/fail.txtar:3: stdout and want differ

  hint: stdout and want differ only in trailing space
  hint: if the new output is right, run again with -u to store it
  rerun: testscript -short testdata/fail.txtar

PASS pass (T)
  warning: testdata/pass.txtar:1: absent failed only because it could not be started: exec: "absent": executable file not found in $PATH
SKIP skip (T) not # today

Failed: fail
1 passed, 1 failed, 1 skipped in T
Slowest`,
  );
});

test('on a terminal there is colour and live progress, and no argument means testdata', async (t) => {
  const dir = tempDir(t, { ...SUITE, 'testdata/slow.txt': `wait-for file $DIR/go\n` });
  const script = `env TERM=xterm DIR=${dir}\ncd $DIR
    ! pty-start run testscript -e DIR\nwaitmatch run '\\[3/4\\] slow'\nmkdir go\nwait run
    stdout '\\x1b\\[31m-hello'\nstdout '2 passed'
    env NO_COLOR=1\n! pty-run $devnull testscript -e DIR\n! stdout '\\x1b\\[\\d+m'\n`;
  const result = await runScript(t, script, { cmds: commands, programs: { testscript: CLI } });
  assert.equal(result.status, 'pass', result.log);
});

test('a pipe gets the line of a script that has passed while another still runs', async (t) => {
  const dir = tempDir(t, { 'a.txtar': 'exists .\n', 'b.txtar': 'exec sh -c $WAIT\n' });
  const wait = `WAIT=until [ -e '${dir}/seen' ]; do sleep 0.02; done`;
  const { child, ended } = startNode(dir, [CLI, '-p', '2', '-timeout', '60s', '-e', wait, '.']);
  child.stdout.once('data', () => fs.writeFileSync(`${dir}/seen`, ''));
  assert.match((await ended).stdout, /^PASS a .*\nPASS b .*\n\n2 passed/);
});

test('the rerun command works in a shell', (t) => {
  const dir = tempDir(t, { "it's $odd.txt": '[env:A] exists nothing\n', 'other.txt': '' });
  const command = /rerun: testscript (.*)/.exec(cli(dir, ['-e', 'A=b c', '.']).stdout)[1];
  const again = spawnSync('sh', ['-c', `"$0" "$1" ${command}`, process.execPath, CLI], {
    cwd: dir,
    env: cleanEnv(),
  });
  assert.match(again.stdout.toString(), /0 passed, 1 failed/);
});

test("plain is Go's output, byte for byte, in the order of the arguments", (t) => {
  const dir = tempDir(t, {
    'a.txt': "exec sleep 0.1\n# x\n! exec printf '\\377'\n",
    'b.txt': '! exec absent\n',
    'c.txt': 'stop\n',
  });
  const { stdout, stderr, status } = cli(
    dir,
    ['--reporter', 'plain', 'a.txt', 'b.txt', 'gone.txt', '-', 'c.txt'],
    {
      encoding: 'latin1',
      input: 'exists\n',
    },
  );
  assert.equal(
    withoutTimes(stdout),
    `# x (T)\n> ! exec printf '\\377'\n[stdout]\n\xffFAIL: a.txt:3: unexpected command success\nPASS
FAIL: gone.txt:0: open gone.txt: no such file or directory
> exists\nFAIL: <stdin>:1: usage: exists [-readonly] file...\n\n`,
  );
  assert.match(stderr, /^warning: b.txt:1: .*\nfailed run\n$/);
  assert.equal(status, 1);
});

test('a piped script runs, and an empty input means testdata', (t) => {
  const dir = tempDir(t, SUITE);
  assert.deepEqual(statuses(cli(dir, ['-reporter=json'], { input: 'exists .\n' })), ['stdin pass']);
  assert.equal(statuses(cli(dir, ['-reporter=json'], { input: '' })).length, 3);
  const refused = cli(dir, ['-u', '-reporter=plain'], { input: 'stop\n' });
  assert.deepEqual(
    [refused.status, refused.stderr],
    [1, 'testscript: cannot use -u when reading from stdin\n'],
  );
});

test('-e, -work, -continue and -u act as in Go', (t) => {
  const dir = tempDir(t, { 'a.txt': 'echo $A$B$C\ncmp stdout w\ncmp stdout w\n-- w --\n' });
  const plain = (...args) =>
    cli(dir, ['-reporter=plain', ...args, 'a.txt'], { env: { B: '2', C: '3', TMPDIR: dir } })
      .stdout;
  assert.match(plain('-e', 'WORK=x'), /^FAIL: a.txt:0: cannot override WORK variable\n$/);
  assert.equal(plain('-continue').match(/FAIL/g).length, 2);
  assert.equal(plain('-u', '-e', 'A=1', '--e=B'), 'PASS\na.txt updated\n');
  const [, workDir] = /^temporary work directory: (.*)\nWORK=\1\n/.exec(plain('-work'));
  assert.equal(fs.readFileSync(`${workDir}/w`, 'utf8'), '12\n');
});

test('-run, -list, -shard, -failfast, -strict, -retries and -timeout', (t) => {
  const dir = tempDir(t, {
    ...SUITE,
    'slow.txt': 'sleep 1h\n',
    'flaky.txt': "exec sh -c '! mkdir $0' $DIR/mark\n",
  });
  const json = (...args) => cli(dir, ['-reporter=json', ...args], { env: { DIR: dir } });
  assert.deepEqual(statuses(json('-run', '^(?i)PA|ip$', 'testdata')), ['pass pass', 'skip skip']);
  assert.equal(json('-run', 'pass|skip', 'testdata').status, 0);
  assert.equal(
    cli(dir, ['testdata/**/*.txt*', '-list', '-shard', '1/2']).stdout,
    'testdata/fail.txtar\ntestdata/sub/skip.txt\n',
  );
  assert.deepEqual(statuses(json('-failfast', '-p=1', 'testdata')), [
    'fail fail',
    'pass skip',
    'skip skip',
  ]);
  assert.deepEqual(statuses(json('-strict', 'testdata/pass.txtar')), ['pass fail']);
  assert.match(
    cli(dir, ['-retries=1', '-e', `DIR=${dir}`, 'flaky.txt']).stdout,
    /^FLAKY flaky .*1 flaky/s,
  );
  assert.match(json('-timeout=10ms', 'slow.txt').stdout, /timed out/);
});

test('bad usage exits with 2 and says why', (t) => {
  const dir = tempDir(t, {
    ...SUITE,
    'typo.cjs': 'exports.timeot = 1',
    'broken.mjs': '\nthrow new Error("oops")',
  });
  const cases = [
    [['-stric'], /not defined: -stric \(did you mean "-strict"\?\)/],
    [['-p'], /needs an argument: -p/],
    [['-p', '0'], /invalid value "0" for flag -p/],
    [['-timeout', '5'], /invalid duration/],
    [['-v=maybe'], /invalid boolean value/],
    [['-shard', '0/2'], /shard must be/],
    [['-reporter', 'xml'], /want one of pretty, plain/],
    [['-run', '('], /error parsing regexp/],
    [['-run', 'nothing'], /no scripts match -run nothing/],
    [['nowhere'], /no such file or directory: nowhere/],
    [['*.txtar'], /no scripts match \*.txtar/],
    [['-', '-'], /cannot read stdin twice/],
    [['-config', 'absent.js'], /absent.js does not exist/],
    [['-config', 'typo.cjs'], /typo.cjs: unknown param "timeot" \(did you mean "timeout"/],
    [['-config', 'broken.mjs'], /cannot load broken.mjs:2: oops/],
  ];
  for (const [args, message] of cases) {
    const { status, stdout, stderr } = cli(dir, args);
    assert.deepEqual([status, stdout], [2, ''], stderr);
    assert.match(stderr, message);
  }
});

test('a config file supplies params, which flags override', (t) => {
  const params = `{ dir: 'scripts', short: true, env: { A: 'config' },
    cmds: { http: { usage: 'URL', summary: 'Our own.', run(ts) { console.log('noise'); setInterval(() => {}, 1000); } } } }`;
  const sources = {
    js: `module.exports = ${params}`,
    cjs: `module.exports = ${params}`,
    mjs: `export default ${params}`,
  };
  for (const [extension, source] of Object.entries(sources)) {
    const dir = tempDir(t, {
      [`testscript.config.${extension}`]: source,
      'scripts/a.txt': 'http\n[short] skip $A\n',
    });
    assert.equal(JSON.parse(cli(dir, ['-reporter=json']).stdout)[0].skipReason, 'config');
    assert.equal(
      JSON.parse(cli(dir, ['-reporter=json', '-e', 'A=flag']).stdout)[0].skipReason,
      'flag',
    );
    assert.match(
      cli(dir, ['--help']).stdout,
      /^usage: .*-shard I\/N.*\n {2}http URL\n {6}Our own\.\n.*\[git:VERSION\]/s,
    );
  }
});

test('a skip that a callback passes on later is still only a skip', (t) => {
  const dir = tempDir(t, {
    'testscript.config.js': `const pause = () => new Promise((resolve) => setTimeout(resolve, 20));
      const detached = async (ts) => { try { ts.skip(); } finally { await pause(); } };
      exports.cmds = { later: (ts) => void detached(ts) };`,
    'a.txt': 'later\n',
    'b.txt': 'sleep 100ms\n',
  });
  const { status, stdout, stderr } = cli(dir, ['a.txt', 'b.txt']);
  assert.deepEqual([status, stderr], [0, '']);
  assert.match(stdout, /1 passed, 0 failed, 1 skipped/);
});

test('-update is -u', (t) => {
  const dir = tempDir(t, { 'a.txt': 'echo new\ncmp stdout w\n-- w --\n' });
  assert.equal(cli(dir, ['-reporter=plain', '-update', 'a.txt']).stdout, 'PASS\na.txt updated\n');
});

test('-verbose, -fail-fast and -filter are -v, -failfast and -run', (t) => {
  const dir = tempDir(t, { ...SUITE, 'loud.txt': '# A phase.\necho shown\n' });
  const json = (...args) => statuses(cli(dir, ['-reporter=json', ...args, 'testdata']));
  assert.deepEqual(json('--fail-fast', '-p=1'), ['fail fail', 'pass skip', 'skip skip']);
  assert.deepEqual(json('-filter', '^pa'), ['pass pass']);
  assert.deepEqual(json('--filter=ip$'), ['skip skip']);
  assert.match(cli(dir, ['--verbose', 'loud.txt']).stdout, /\| shown/);
  assert.doesNotMatch(cli(dir, ['--verbose=false', 'loud.txt']).stdout, /shown/);
});

test('-version', () => {
  assert.equal(cli(ROOT, ['-version']).stdout, `${require('../../package.json').version}\n`);
});

const HOSTILE = {
  ...SUITE,
  'testdata/<a&"b> # TODO.txt': 'exec cat bytes\nstdout absent\n-- bytes --\n',
};
HOSTILE['testdata/<a&"b> # TODO.txt'] = Buffer.concat([
  Buffer.from(HOSTILE['testdata/<a&"b> # TODO.txt']),
  Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)),
  Buffer.from('\n]]></failure>\n  ...\nok 9\nBail out!\n\u2028\u0085\uffff😀\n'),
]);

test('TAP is valid whatever a program prints', (t) => {
  const events = TapParser.parse(cli(tempDir(t, HOSTILE), ['-reporter=tap', 'testdata']).stdout, {
    strict: true,
  });
  const points = events.filter(([kind]) => kind === 'assert').map(([, point]) => point);
  assert.deepEqual(
    points.map(({ name, ok, skip, todo }) => [name, ok, skip, todo]),
    [
      ['<a&"b> # TODO', false, false, false],
      ['fail', false, false, false],
      ['pass', true, false, false],
      ['skip', true, 'not # today', false],
    ],
  );
  assert.match(points[0].diag.log, /Bail out!\n\u2028\u0085\uffff😀/);
  assert.deepEqual(points[1].diag.at, { file: 'testdata/fail.txtar', line: 3 });
  assert.deepEqual(
    events.filter(([kind]) => kind === 'extra' || kind === 'bailout'),
    [],
  );
});

test('JUnit is valid whatever a program prints', (t) => {
  const tags = [];
  const parser = new SaxesParser();
  parser.on('opentag', (tag) => tags.push(tag));
  parser.write(cli(tempDir(t, HOSTILE), ['-reporter=junit', 'testdata']).stdout).close();
  const named = (name) =>
    tags.filter((tag) => tag.name === name).map(({ attributes }) => attributes);
  const [{ tests, failures, skipped }] = named('testsuite');
  assert.deepEqual([tests, failures, skipped], ['4', '2', '1']);
  assert.deepEqual(
    named('testcase').map(({ name }) => name),
    ['<a&"b> # TODO', 'fail', 'pass', 'skip'],
  );
  assert.equal(named('failure')[1].message, 'testdata/fail.txtar:3: stdout and want differ');
});

test('JSON is valid UTF-8 whatever a program prints', (t) => {
  const { stdout } = cli(tempDir(t, HOSTILE), ['-reporter=json', 'testdata'], {
    encoding: 'buffer',
  });
  const [{ log }] = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(stdout));
  assert.match(log, /\0.*\ufffd.*😀/s);
  assert.ok(log.isWellFormed());
});
