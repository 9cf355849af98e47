// Hints, warnings, limits and redaction: what a result says, and what it must not.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { runScripts } = require('testscript');
const { commands } = require('testscript/commands');
const { cli, runScript, tempDir } = require('../helpers');

const HINTS = [
  ['echo a\ncmp stdout want\n-- want --\na\r\n', /want has CRLF.*gitattributes/],
  ["exec printf 'a\\r\\n'\ncmp stdout want\n-- want --\na\n", /stdout has CRLF.*unix2dos want/],
  ["echo 'a '\ncmp stdout want\n-- want --\na\n", /only in trailing space/],
  ['exec printf a\ncmp stdout want\n-- want --\na\n', /final newline.*trimnl want/],
  ['echo a\ncmp stdout want\n-- want --\na\n\n', /blank lines at the end/],
  ['grep ^a$ file\n-- file --\na\r\n', /file has CRLF line ends/],
  ['exists $TYPO/file\n', /\$TYPO is not set/],
  ['echo a\ncmpenv stdout want\n-- want --\n$TYPO\n', /\$TYPO is not set/],
  ['echo a b\nstdout "a b"\n', /single quotes/],
  ['exec echo a > file\nexists file\n', /line 1 hands ">".*not a shell/],
  ['exec echo a | wc\nstdout 1\n', /"\|".*not a shell/],
  ['exec false && true\n', /"&&".*not a shell/],
  ["exec pwd\nstdout '^$WORK$'\n", /\$WORK is not expanded inside single quotes/],
  ['exec echo a \\\n  b\n', /line 1 ends in a backslash/],
  ['echo \u2018a b\u2019\nstdout \u2018a b\u2019\n', /curly quotes/],
  ['exists\u00a0file\n', /no-break space/],
  ['exists a\n-- a -- \n', /line 2, "-- a -- ", starts no file/],
  ['exists b\r\n-- a --\r\n  -- b --\r\n', /line 3, " {2}-- b --", starts no file/],
  ['exists é\n-- a --\n--é--\n', /line 3, "--é--", starts no file/],
  [
    Buffer.from("exec printf 'caf\\303\\251\\n'\ncmp stdout want\n-- want --\ncaf\xe9\n", 'latin1'),
    /beyond ASCII, and want is not UTF-8/,
  ],
  ['printf x\n', /write "exec printf"/],
  ['mycli greet\n', /in "programs" or "cmds"; the command line reads those from testscript.config/],
  ['cmp want stdout\n-- want --\n', /write "cmp stdout want"/],
  ['ehco x\n', /did you mean "echo"/],
  ['[windwos] stop\n', /did you mean "windows"/],
];

test('hints name the likely cause, outside the log', async (t) => {
  for (const [script, hint] of HINTS) {
    const { hints, log } = await runScript(t, script);
    assert.match(hints.join('\n'), hint, `${script}`);
    assert.doesNotMatch(log, hint);
  }
});

test('there is no hint without such a cause', async (t) => {
  const scripts = [
    'exec echo a > "b" $UNSET \\\n',
    'echo $UNSET "a"\nexists nothing\n',
    "exec echo '>' '\"'\nstdout '\"x\"'\n",
    'echo a\ncmp stdout want\n-- want --\nb\r\n',
    'exists no\n-- a --\r\n--- rule ---\n----\n--flag\n>-- quoted --\n',
    'exists a\n-- a --\n  -- indented --\n',
    '--flag\n',
    'mkdri x\n',
  ];
  for (const script of scripts) assert.deepEqual((await runScript(t, script)).hints, [], script);
});

const WARNINGS = [
  ['! exec absent\n', /:1: absent failed only because it could not be started/],
  ['? exec ./absent &\n', /:1: .*could not be started/],
  [
    "exec sh -c 'exit 7' &job&\n? waitmatch job x\n",
    /:1: .* exit status 7 and was never waited for/,
  ],
  ['# a comment\n-- file --\nexists file\n', /:2: the script has files but no commands/],
];

test('warnings leave a script passing, but not under strict', async (t) => {
  for (const [script, warning] of WARNINGS) {
    const lenient = await runScript(t, script);
    assert.equal(lenient.status, 'pass');
    assert.match(lenient.warnings.join(), warning);
    const strict = await runScript(t, script, { strict: true });
    assert.match(strict.log, warning);
    assert.doesNotMatch(strict.log, /PASS/);
  }
});

test('a job that was expected to fail, or was killed, gives no warning', async (t) => {
  const script = `! exec false &a&\n? waitmatch a x\nexec sleep 600 &b&\nkill b\n? waitmatch b x\nexec sleep 600 &\n`;
  assert.deepEqual((await runScript(t, script)).warnings, []);
});

test('output past maxOutput fails, however the command was run', async (t) => {
  const cmds = { ...commands, flood: (ts) => ts.stdout.write('x'.repeat(1001)) };
  const lines = [
    '! exec yes',
    "? exec sh -c 'yes >&2'",
    '! exec yes &\nwait',
    '! pty-run $devnull yes',
    '? flood',
  ];
  for (const line of lines) {
    const { log } = await runScript(t, `${line}\n`, { cmds, maxOutput: 1000 });
    assert.match(log, /FAIL: .* passed the output limit of 1000 bytes \(maxOutput\)/, line);
  }
  const exact = await runScript(t, 'exec head -c 1000 /dev/zero\n', { maxOutput: 1000 });
  assert.equal(exact.status, 'pass');
});

test('a log entry over 1 MiB keeps its two ends', async (t) => {
  const { log } = await runScript(t, 'exec seq 1000000\nstdout ^500000$\nexists nothing\n');
  assert.match(
    log,
    /^> exec seq 1000000\n\[stdout\]\n1\n.*\[\.\.\. 5840320 bytes omitted \.\.\.\].*\n1000000\n> stdout/s,
  );
  assert.match(log, /:3: /);
});

test('a script over 64 MiB is refused', async (t) => {
  const dir = tempDir(t, { 'big.txt': '' });
  fs.truncateSync(`${dir}/big.txt`, 64 * 2 ** 20 + 1);
  const [{ log }] = await runScripts({ dir });
  assert.match(log, /big.txt: larger than the limit of 64 MiB/);
});

const SECRET = 'hunter2\'."x';
const leaks = (text) => /hunter2|second-line/.test(text);

test('a redacted value is in no part of a result, however it got there', async (t) => {
  const script = `! exec $TOKEN
    env 'LATER=hunter2''s other'
    exec printf '%s\\n' $KEY $LATER
    cmp stdout want
    stdout ${'${TOKEN@R}'}
    $TOKEN
    exec echo $TOKEN &
    exec sh -c 'head -c 524283 /dev/zero; printf %s "$TOKEN"; head -c 600000 /dev/zero'
    -- want --\n`.replace(/^ +/gm, '');
  const result = await runScript(t, script, {
    env: { TOKEN: SECRET },
    setup: (env) => env.vars.set('KEY', 'hunter2-first\nsecond-line'),
    redact: ['TOKEN', 'KEY', 'LATER'],
    verbose: true,
    continueOnError: true,
  });
  assert.equal(result.failures.length, 3);
  assert.match(result.log, /^TOKEN=\[redacted\]$/m);
  assert.doesNotMatch(JSON.stringify(result), /hunte|second-line/);
});

test('nor in a skip reason or the error of a hook', async (t) => {
  const redacting = { redact: ['TOKEN'], env: { TOKEN: SECRET } };
  assert.equal((await runScript(t, 'skip $TOKEN\n', redacting)).skipReason, '[redacted]');
  const setup = (env) => {
    env.setenv('TOKEN', 'hunter2');
    throw new Error('bad token hunter2');
  };
  assert.match((await runScript(t, '', { ...redacting, setup })).log, /bad token \[redacted\]/);
});

test('nor in any report', (t) => {
  const dir = tempDir(t, {
    'testscript.config.cjs': "module.exports = { redact: ['TOKEN', 'OTHER'] }",
    'a.txt': 'echo $TOKEN\nstdout absent\nenv OTHER=second-line\n',
  });
  for (const reporter of ['pretty', 'plain', 'tap', 'junit', 'json']) {
    const { stdout, stderr } = cli(dir, [
      '-v',
      '-reporter',
      reporter,
      '-e',
      `TOKEN=${SECRET}`,
      'a.txt',
    ]);
    assert.match(stdout, /\[redacted\]/);
    assert.equal(leaks(stdout + stderr), false, stdout);
  }
});
