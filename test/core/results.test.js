// Hints, warnings, limits and redaction: what a result says, and what it must not.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { runScripts } = require('testscript');
const { commands } = require('testscript/commands');
const { ROOT, cli, runScript, tempDir } = require('../helpers');

test('a warning leaves the verdict and the log alone, and fails under strict', async (t) => {
  const script = 'echo a\nstdout $TYPO\n';
  const lenient = await runScript(t, script);
  assert.deepEqual([lenient.status, lenient.log, lenient.hints], ['pass', 'PASS\n', []]);
  assert.match(lenient.warnings.join(), /script\.txtar:2: \$TYPO is not set/);
  const strict = await runScript(t, script, { strict: true });
  assert.equal(strict.failures[0].line, 2);
  assert.match(strict.log, /\$TYPO is not set.*fails under strict/);
  assert.doesNotMatch(strict.log, /PASS/);
});

test('a script that passes has no hints', async (t) => {
  assert.deepEqual((await runScript(t, 'exec echo a > "b" $UNSET \\\n')).hints, []);
});

test("a ? does not forgive what an earlier line's timer finds", async (t) => {
  const cmds = { watch: (ts) => void setTimeout(() => ts.fatal('found'), 1) };
  const { failures } = await runScript(t, 'watch\n? sleep 10s\n', { cmds });
  assert.deepEqual(
    failures.map(({ message }) => message),
    ['found'],
  );
});

test("a command's ts has the documented members, and no others", async (t) => {
  const members = [];
  const list = (ts) => {
    members.push(...Reflect.ownKeys(ts), ...Reflect.ownKeys(Object.getPrototypeOf(ts)));
  };
  await runScript(t, 'list\n', { cmds: { list } });
  const docs = fs.readFileSync(`${ROOT}/docs/api.md`, 'utf8');
  assert.ok(members.length > 20);
  assert.deepEqual(
    members.filter(
      (name) => name !== 'constructor' && !new RegExp(`^\\|[^|]*\`${name}\\b`, 'm').test(docs),
    ),
    [],
  );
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

test('a secret that readline has wrapped is hidden', async (t) => {
  const script = "exec printf 'hunt\\rter2 hun \\rter2'\nstdout absent\n";
  const { log } = await runScript(t, script, { env: { KEY: 'hunter2' }, redact: ['KEY'] });
  assert.match(log, /^\[redacted\] \[redacted\]/m);
});
