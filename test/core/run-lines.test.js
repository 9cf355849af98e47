// ts.run and env.run.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { runScript } = require('../helpers');

/** Runs a script whose command `mine` runs `lines`. */
const withLines = (t, lines, script = 'mine\n', params = {}) =>
  runScript(t, script, { cmds: { mine: (ts) => ts.run(lines) }, ...params });

test('lines take prefixes and conditions, and share the state of the script', async (t) => {
  const lines = `
    # A comment.
    mkdir sub
    cd sub
    env A=1
    ! exists absent
    ? exists absent
    [short] exists absent
    exec echo hello`;
  const { status, log } = await withLines(
    t,
    lines,
    'mine\nstdout hello\nexists ../sub\necho $A\nstdout 1\n',
  );
  assert.equal(status, 'pass', log);
});

test('a failure is at the calling line, with the inner line in the log', async (t) => {
  const { failures, log } = await withLines(t, 'echo a\nstdout b\necho unreached', '\nmine\n');
  assert.deepEqual(failures, [{ line: 2, message: 'no match for `b` found in stdout' }]);
  assert.match(log, /> mine\n[\s\S]*> stdout b\n/);
  assert.doesNotMatch(log, /unreached/);
});

test('lines that were not awaited still count', async (t) => {
  const mine = (ts) => {
    ts.run('exec sleep 0.05\nmkdir made');
    ts.run('exists made\nexists absent');
  };
  const { failures } = await runScript(t, 'mine\necho next\n', { cmds: { mine } });
  assert.equal(failures[0].line, 1);
  assert.match(failures[0].message, /absent does not exist/);
});

test('a command may catch a failure, and go on', async (t) => {
  const mine = (ts) => ts.run('exists absent').catch(() => ts.run('echo caught'));
  const { status, log } = await runScript(t, 'mine\nstdout caught\n', { cmds: { mine } });
  assert.equal(status, 'pass', log);
});

test('skip and stop end the script', async (t) => {
  for (const [word, status] of Object.entries({ skip: 'skip', stop: 'pass' })) {
    const result = await withLines(t, `${word}\nexists absent`, 'mine\nexists absent\n');
    assert.equal(result.status, status, result.log);
  }
});

test('the timeout ends an inner line', async (t) => {
  const { failures } = await withLines(t, 'exec sleep 600', 'mine\n', { timeout: 300 });
  assert.match(failures[0].message, /timed out/);
});

test('a command that runs itself meets a limit, also under ?', async (t) => {
  const { failures } = await withLines(t, 'mine');
  assert.match(failures[0].message, /nested more than 50 deep/);
  const twice = await withLines(t, '? mine\n? mine', 'mine\n', { timeout: 20_000 });
  assert.match(twice.failures[0].message, /nested more than 50 deep/);
});

test('an update works through it', async (t) => {
  const params = { updateScripts: true };
  const { file } = await withLines(
    t,
    'echo new\ncmp stdout want',
    'mine\n-- want --\nold\n',
    params,
  );
  assert.equal(fs.readFileSync(file, 'utf8'), 'mine\n-- want --\nnew\n');
});

test("env.run comes before the script's first line, and agrees with env", async (t) => {
  const setup = async (env) => {
    env.setenv('DIR', 'sub');
    await env.run('mkdir $DIR\ncd $DIR\nenv MADE=yes');
    env.setenv('SEEN', env.getenv('MADE'));
  };
  const { status, log } = await runScript(t, 'exists ../sub\necho $SEEN\nstdout yes\n', { setup });
  assert.equal(status, 'pass', log);
});

test('a failure in env.run is before the first line, awaited or not', async (t) => {
  for (const setup of [(env) => env.run('exists absent'), (env) => void env.run('exists absent')]) {
    const { failures, log } = await runScript(t, 'echo unreached\n', { setup });
    assert.deepEqual(
      failures.map(({ line }) => line),
      [0],
    );
    assert.doesNotMatch(log, /unreached/);
  }
});
