const assert = require('node:assert/strict');
const fs = require('node:fs');
const { describe, test } = require('node:test');
const { commands } = require('testscript/commands');
const { userShell } = require('../../../build/features/observe/debug-shell');
const { CLI, cli, isAlive, runScript, tempDir } = require('../../helpers');
const { REDACTING, startCommand } = require('./session');

const SH = { SHELL: '/bin/sh' };
const debug = (dir, args, input, env = SH) => cli(dir, ['-debug', ...args], { input, env });

test("the shell is the user's", () => {
  assert.equal(userShell({ SHELL: '/bin/zsh' }, 'darwin'), '/bin/zsh');
  assert.equal(userShell({}, 'linux'), '/bin/sh');
  assert.equal(userShell({ SHELL: '/bin/bash', COMSPEC: 'C:\\cmd.exe' }, 'win32'), 'C:\\cmd.exe');
});

describe('-debug', { skip: process.platform === 'win32' }, () => {
  test("has the script's directory, variables, programs and jobs, and cleans up", (t) => {
    const dir = tempDir(t, {
      'package.json': '{"bin": {"greet": "greet.js"}}',
      'greet.js': 'console.log("hello", process.env.WHO)',
      'a.txtar': `defer touch $DIR/deferred\nenv WHO=Ada\nexec sh flood.sh &job&
waitmatch job 'pid (\\d+)\\n' JOB\ncd sub\nexists nothing\n-- sub/here --\n-- flood.sh --
echo pid $$; until test -e go; do sleep 0.02; done; yes | head -c 300000; touch done; exec sleep 600\n`,
    });
    const typed = `echo "$WORK $JOB"; ls; greet; test -e $DIR/deferred || echo not yet
touch ../go; until test -e ../done; do sleep 0.02; done; kill -0 $JOB && echo alive; exit 0`;
    const { status, stdout, stderr } = debug(dir, ['-e', `DIR=${dir}`, 'a.txtar'], typed);
    assert.equal(status, 1);
    const [, work, job] = /^(\S+) (\d+)\nhere\nhello Ada\nnot yet\nalive\nFAIL a/.exec(stdout);
    assert.match(stderr, /> 6 \| exists nothing.*job: job: sh flood.sh \(pid \d+\)\nOpening/s);
    assert.deepEqual([fs.existsSync(work), isAlive(job)], [false, false]);
    assert.ok(fs.existsSync(`${dir}/deferred`));
  });

  test("has the directory and the exported variables of a page's shell", (t) => {
    const page = '```console\n$ mkdir sub; cd sub; export WHO=Ada\n$ echo one\ntwo\n```\n';
    const { stdout } = debug(tempDir(t, { 'a.md': page }), ['a.md'], 'echo $WHO ${PWD##*/}');
    assert.match(stdout, /^Ada sub\n/);
  });

  test('opens once, at the failing line, and not for a run that passes', (t) => {
    const failing = (name) => `env AT=${name}\nexists nothing\nenv AT=later\nexec false\n`;
    const files = { 'a.txtar': 'echo\n', 'b.txtar': failing('b'), 'c.txtar': failing('c') };
    const dir = tempDir(t, files);
    const { stdout, stderr } = debug(dir, ['-continue', '-retries=1', '.'], 'echo at $AT');
    assert.match(stdout, /PASS a .*\nat b\nFAIL b.*FAIL c/s);
    assert.equal(stderr.match(/^Opening/gm).length, 1);
    assert.equal(debug(dir, ['a.txtar'], '').stderr, '');
  });

  test('opens after a timeout, and its own time does not count', (t) => {
    const dir = tempDir(t, { 'slow.txtar': 'sleep 10m\n', 'a.txtar': 'exists no\necho next\n' });
    assert.match(debug(dir, ['-timeout=0.2s', 'slow.txtar'], 'echo inside').stdout, /^inside\n/);
    const { stdout } = debug(dir, ['-timeout=2s', '-continue', 'a.txtar'], 'sleep 2.1');
    assert.match(stdout, /> echo next/);
    assert.doesNotMatch(stdout, /timed out/);
  });

  test('hides secrets in what it prints, and says when the shell cannot start', (t) => {
    const script = 'env TOKEN=sw0rdfish\nexec sh -c "sleep\\ 600" $TOKEN &\nexists $TOKEN\n';
    const dir = tempDir(t, { ...REDACTING, 'a.txtar': script });
    const { status, stderr } = debug(dir, ['a.txtar'], '', { SHELL: '/no/shell' });
    assert.equal(status, 1);
    assert.match(stderr, /-debug: fork\/exec \/no\/shell: no such file/);
    assert.doesNotMatch(stderr, /sw0rd/);
  });

  test('a signal ends the shell with what it started, and cleans up', async (t) => {
    const run = startCommand(t, { 'a.txtar': 'exists no\n' }, ['-debug', 'a.txtar'], SH);
    run.child.stdin.write(`trap '' HUP; sleep 600 >/dev/null 2>&1 & echo $$ $! $WORK\n`);
    const [, shell, left, work] = await run.see(/^(\d+) (\d+) (\S+)\n/);
    run.child.kill('SIGTERM');
    assert.equal((await run.ended).signal, 'SIGTERM');
    assert.deepEqual([isAlive(shell), fs.existsSync(work)], [false, false]);
    if (process.platform === 'linux') assert.equal(isAlive(left), false);
    else process.kill(left);
  });

  test("on a terminal, Ctrl-C is the shell's", async (t) => {
    const script = `env TERM=xterm SHELL=/bin/sh\n! pty-start run testscript -debug a.txtar
waitmatch -screen run 'Opening[^\\x00]*^[#$]$'\nsend run 'sh -c "echo $WHO; exec sleep 600"\\r'
waitmatch -screen run ^Ada$\npress run Ctrl-C\nsend run 'echo still $((1+1))\\r'
waitmatch -screen run 'still 2'\npress run Ctrl-D\nwait run\nstatus 1\nscreen run
stdout '0 passed, 1 failed'\n-- a.txtar --\nenv WHO=Ada\nexists nothing\n`;
    const result = await runScript(t, script, { cmds: commands, programs: { testscript: CLI } });
    assert.equal(result.status, 'pass', result.log);
  });
});
