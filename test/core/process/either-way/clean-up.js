const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { runScripts } = require('testscript');
const { commands } = require('testscript/commands');
const {
  CLI,
  ROOT,
  eventually,
  isAlive,
  readOr,
  runScript,
  startNode,
  tempDir,
} = require('../../../helpers');

const onLinux = { skip: process.platform !== 'linux' };
const forever = () => new Promise(() => {});

// Leaves a job, a job's child, an orphan and, on Linux, a daemon in a session of its own.
const LITTER = `defer sh -c 'echo ran >$OUT/deferred'
exec sh -c 'echo $WORK >$OUT/work'
exec sh -c 'sleep 600 >/dev/null 2>&1 & echo $! >>$OUT/pids'
[linux] [!env:NO_DAEMON] exec sh -c 'setsid sleep 600 >/dev/null 2>&1 & echo $! >>$OUT/pids'
exec sh -c 'sleep 600 >/dev/null 2>&1 & echo $$ $! >>$OUT/pids; echo up; exec sleep 600' &job&
waitmatch job up
`;
const HANG = "exec sh -c 'echo $$ >>$OUT/pids; echo >$OUT/hanging; exec sleep 600'\n";

/** Runs a script that should time out at `line`. On a slow machine it may need longer to get there. */
async function timedOutAt(line, run, timeout = 2500) {
  const result = await run(timeout);
  const wasEarly = result.failures[0]?.line < line && timeout < 40_000;
  return wasEarly ? timedOutAt(line, run, 4 * timeout) : result;
}

const pidsIn = (out) => readOr(`${out}/pids`).trim().split(/\s+/);

function assertNothingLeft(out, { deferred = 'ran\n' } = {}) {
  assert.ok(pidsIn(out).length >= 3);
  assert.deepEqual(pidsIn(out).filter(isAlive), []);
  assert.equal(fs.existsSync(path.dirname(readOr(`${out}/work`).trim())), false);
  assert.equal(readOr(`${out}/deferred`), deferred);
}

describe('nothing outlives a script', { concurrency: true }, () => {
  const endings = { pass: '', fail: 'exists nothing\n', skip: 'leave\n' };
  for (const [status, ending] of Object.entries(endings)) {
    test(`after a ${status}`, async (t) => {
      const OUT = tempDir(t);
      const cmds = { ...commands, leave: (ts) => ts.skip() };
      const result = await runScript(t, LITTER + ending, { cmds, env: { OUT } });
      assert.equal(result.status, status, result.log);
      assertNothingLeft(OUT);
    });
  }

  test('after a timeout', async (t) => {
    const OUT = tempDir(t);
    const result = await timedOutAt(7, (timeout) =>
      runScript(t, LITTER + HANG, { cmds: commands, env: { OUT }, timeout }),
    );
    assert.deepEqual(result.failures, [
      { line: 7, message: 'test timed out while running command' },
    ]);
    assertNothingLeft(OUT);
  });

  test('after an abort, which also fails the scripts still to come', async (t) => {
    const dir = tempDir(t, { 'a.txt': LITTER + HANG, 'b.txt': '' });
    const controller = new AbortController();
    const { signal } = controller;
    const running = runScripts({
      dir,
      cmds: commands,
      env: { OUT: dir },
      signal,
      concurrency: 1,
      retries: 2,
    });
    await eventually(() => readOr(`${dir}/hanging`));
    controller.abort(new Error('enough'));
    assert.deepEqual(
      (await running).map(({ failures }) => failures),
      [
        [{ line: 7, message: 'test aborted: enough' }],
        [{ line: 0, message: 'test aborted: enough' }],
      ],
    );
    assertNothingLeft(dir);
  });

  const LIBRARY = `require(${JSON.stringify(ROOT)}).runScripts({
    dir: '.', env: { OUT: process.cwd() }, cmds: require(${JSON.stringify(`${ROOT}/dist/commands.js`)}).commands })`;
  const callers = {
    'the command': [CLI, '-e', 'OUT', '-e', 'NO_DAEMON', '.'],
    'a caller of runScripts': ['-e', LIBRARY],
  };
  for (const [caller, args] of Object.entries(callers)) {
    for (const signal of ['SIGINT', 'SIGTERM']) {
      test(`after ${signal} to ${caller}`, async (t) => {
        const dir = tempDir(t, { 'a.txt': LITTER + HANG });
        const { child, ended } = startNode(dir, args, { OUT: dir });
        await eventually(() => readOr(`${dir}/hanging`));
        child.kill(signal);
        assert.equal((await ended).signal, signal);
        assertNothingLeft(dir);
      });
    }
  }

  test('after process.exit, but for deferred work', async (t) => {
    const dir = tempDir(t, { 'a.txt': LITTER + HANG });
    const exit = "setInterval(() => fs.existsSync('hanging') && process.exit(), 10);";
    await startNode(dir, ['-e', exit + LIBRARY]).ended;
    await eventually(() => !pidsIn(dir).some(isAlive));
    assertNothingLeft(dir, { deferred: '' });
  });

  test('after SIGKILL, but for deferred work and daemons', async (t) => {
    const dir = tempDir(t, { 'a.txt': LITTER + HANG });
    const { child } = startNode(dir, callers['the command'], { OUT: dir, NO_DAEMON: '1' });
    await eventually(() => readOr(`${dir}/hanging`));
    child.kill('SIGKILL');
    await eventually(() => !fs.existsSync(path.dirname(readOr(`${dir}/work`).trim())));
    assertNothingLeft(dir, { deferred: '' });
  });

  test('after SIGKILL, also a program that has only just started', onLinux, async (t) => {
    const dir = tempDir(t, {
      'a.txt': "exec sh -c 'echo $$ >>$OUT/pids; kill -9 $PPID; exec sleep 600'\n",
    });
    for (let round = 0; round < 5; round++)
      await startNode(dir, callers['the command'], { OUT: dir }).ended;
    assert.equal(pidsIn(dir).length, 5);
    await eventually(() => !pidsIn(dir).some(isAlive));
  });

  test('on a terminal', async (t) => {
    const OUT = tempDir(t);
    const stubborn = `sh -c 'trap "" INT HUP QUIT; sleep 600 & echo $$ $! >>$OUT/pids; echo up; wait'`;
    const script = `pty-start a ${stubborn}\nwaitmatch a up\npty-run $devnull ${stubborn}\n`;
    const result = await timedOutAt(3, (timeout) => {
      fs.rmSync(`${OUT}/pids`, { force: true });
      return runScript(t, script, { cmds: commands, env: { OUT }, timeout });
    });
    assert.deepEqual(
      result.failures.map(({ line }) => line),
      [3],
    );
    assert.equal(pidsIn(OUT).length, 4);
    assert.deepEqual(pidsIn(OUT).filter(isAlive), []);
  });
});

test("a stranger's process, and another script's daemon, are left alone", onLinux, async (t) => {
  const dir = tempDir(t, {
    'a.txt': "exec sh -c 'setsid sleep 600 >/dev/null 2>&1 & echo $!'\nhold\n",
    'b.txt': 'exec true\nstranger\n',
  });
  const shared = {};
  const cmds = {
    async stranger(ts) {
      await eventually(() => shared.daemon);
      shared.stranger = spawn('sleep', ['600'], { cwd: ts.workDir });
      t.after(() => shared.stranger.kill());
      shared.workDir = ts.workDir;
    },
    async hold(ts) {
      shared.daemon = Number(ts.readFile('stdout'));
      await eventually(() => shared.workDir && !fs.existsSync(shared.workDir));
      assert.equal(isAlive(shared.daemon), true);
    },
  };
  const results = await runScripts({ dir, cmds, concurrency: 2 });
  assert.deepEqual(
    results.flatMap(({ failures }) => failures),
    [],
  );
  assert.equal(isAlive(shared.stranger.pid), true);
});

describe('nothing hangs', { concurrency: true }, () => {
  const waiting = {
    'a command': 'never',
    'a condition': '[never] stop',
    'a forgiven line': '? exec sleep 600',
    wait: 'wait',
    waitmatch: 'waitmatch job absent',
    sleep: 'sleep 1h',
    'wait-for': 'wait-for file absent 1h',
    'a pipe with no writer': 'grep x pipe',
    'a pipe with no reader': 'cp stdout pipe',
    'a stopped program': "exec sh -c 'kill -STOP $$'",
  };
  for (const [what, line] of Object.entries(waiting)) {
    test(`on ${what}`, async (t) => {
      const result = await timedOutAt(3, (timeout) =>
        runScript(t, `exec mkfifo pipe\nexec sleep 600 &job&\n${line}\nexists nothing\n`, {
          cmds: { ...commands, never: forever },
          conditions: { never: forever },
          timeout,
          continueOnError: true,
        }),
      );
      assert.deepEqual(result.failures, [
        { line: 3, message: 'test timed out while running command' },
      ]);
      assert.match(result.hints[0], /the limit is (2.5|10|40)s/);
    });
  }

  test('on a request', async (t) => {
    const server = require('node:http').createServer(() => {});
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    t.after(() => server.close());
    const script = `! http GET http://127.0.0.1:${server.address().port}/\n`;
    assert.match(
      (await runScript(t, script, { cmds: commands, timeout: 200 })).log,
      /:1: test timed out/,
    );
  });

  test('on setup, or on deferred work, which does not hold up the rest', async (t) => {
    let ran = false;
    const setup = (env) => {
      env.defer(() => {
        ran = true;
      });
      env.defer(forever);
      return forever();
    };
    const { failures } = await runScript(t, '', { setup, timeout: 20 });
    assert.deepEqual(
      failures.map(({ message }) => message),
      ['test timed out while running command', 'deferred work timed out after 5s'],
    );
    assert.equal(ran, true);
  });

  test('past the deadline', async (t) => {
    const dir = tempDir(t, { 'a.txt': 'sleep 1h\n', 'b.txt': '' });
    const results = await runScripts({ dir, deadline: new Date(Date.now() + 100), concurrency: 1 });
    assert.deepEqual(
      results.map(({ status }) => status),
      ['fail', 'fail'],
    );
    assert.match(results[1].hints[0], /deadline/);
  });

  test('on a descendant that holds the output, whose later output harms nothing', async (t) => {
    const script = `exec sh -c '(while sleep 0.05; do echo noise; done) &'\nexec sleep 0.2\n! stdout .\n`;
    const { status, warnings } = await runScript(t, script);
    assert.equal(status, 'pass');
    assert.match(warnings[0], /:1: a process started by sh still held its output open/);
  });
});

test('once its script has ended, a ts does nothing but report a failure', async (t) => {
  let stale;
  let lateCleanUp = false;
  const dir = tempDir(t, { 'a.txt': 'keep\n', 'b.txt': 'misuse\n' });
  const cmds = {
    keep(ts) {
      stale = ts;
    },
    async misuse() {
      assert.equal(stale.signal.aborted, true);
      stale.log('late');
      stale.stdout.write('late');
      stale.chdir('gone');
      stale.readFile('gone');
      stale.fatal('late');
      stale.skip();
      stale.exec('touch', `${dir}/touched`);
      stale.defer(() => {
        lateCleanUp = true;
      });
      await new Promise((resolve) => setTimeout(resolve, 100));
    },
  };
  const results = await runScripts({ dir, cmds, concurrency: 1 });
  assert.deepEqual(
    results.map(({ failures }) => failures.map(({ message }) => message)),
    [['after the script had ended: late'], []],
  );
  assert.equal(fs.existsSync(`${dir}/touched`), false);
  assert.equal(lateCleanUp, true);
});

test('rm refuses a folder that holds the work directory', async (t) => {
  const workdirRoot = tempDir(t, { precious: '' });
  const result = await runScript(t, 'rm $WORK/..\n', { workdirRoot });
  assert.match(result.log, /refusing to remove/);
  assert.ok(fs.existsSync(`${workdirRoot}/precious`));
});

test('a work directory goes, whatever is in it', async (t) => {
  const script = `exec sh -c 'mkdir -p a/b; : >a/b/c; : >"$(printf "\\351")" || :; chmod 0 a/b; chmod 500 a .'\n`;
  let workDir;
  const setup = (env) => {
    workDir = env.workDir;
  };
  const result = await runScript(t, script, { setup, strict: true });
  assert.equal(result.status, 'pass', result.log);
  assert.equal(fs.existsSync(workDir), false);
});
