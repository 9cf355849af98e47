const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { runScripts } = require('testscript');
const { commands } = require('testscript/commands');
const { cmds: ownCommands } = require('../../../../testscript.config.cjs');
const { ROOT, cleanEnv, runScript, tempDir } = require('../../../helpers');

const onLinux = { skip: process.platform !== 'linux' };
const cmds = { ...commands, ...ownCommands };

async function passes(t, script, params) {
  const result = await runScript(t, script, { cmds, ...params });
  assert.equal(result.status, 'pass', result.log);
}

for (const name of ['exec', 'jobs', 'terminal']) {
  test(`testdata/${name}.txtar`, async () => {
    const files = path.join(ROOT, 'testdata', `${name}.txtar`);
    const [result] = await runScripts({ files, cmds });
    assert.equal(result.status, 'pass', result.log);
  });
}

test('a program leads a session, with no signal ignored or blocked', onLinux, (t) =>
  passes(
    t,
    `exec cat /proc/self/status
stdout '^SigBlk:\\s+0+$'
stdout '^SigIgn:\\s+0+$'
exec sh -c 'read -r pid _ _ parent group session _ </proc/$$/stat; echo $parent $((pid-group)) $((pid-session))'
stdout '^${process.pid} 0 0$'
`,
  ),
);

test("a program inherits no descriptor, not even another's terminal", onLinux, (t) =>
  passes(
    t,
    `exec find /proc/self/fd/ -lname 'pipe:*'
cp stdout before
pty-start other sleep 600
exec sleep 600 &
exec find /proc/self/fd/ -lname 'pipe:*'
cmp stdout before
exec ls -l /proc/self/fd/
! stdout 'ptmx|pts|socket|/groups'
`,
  ),
);

test('arguments and variables arrive as they are', async (t) => {
  const words = ['', 'é 😀', '\ud800', 'x'.repeat(100_000), ...Array(5000).fill('many')];
  const check = async (ts) => {
    const echoed = await ts.output('printf', '%s\\n', ...words);
    assert.equal(echoed.trimEnd(), words.join('\n').toWellFormed());
    await assert.rejects(ts.exec('echo', 'a\0b'), /fork\/exec .*echo: invalid argument/);
    await assert.rejects(ts.exec('echo', 'x'.repeat(2 ** 22)), /argument list too long/);
  };
  await passes(t, 'check\n', { cmds: { check } });
});

test('a variable that a script has unset stays so', async (t) => {
  const before = process.env.NODE_V8_COVERAGE;
  process.env.NODE_V8_COVERAGE ??= tempDir(t);
  t.after(() => before === undefined && delete process.env.NODE_V8_COVERAGE);
  const setup = (env) => env.vars.delete('NODE_V8_COVERAGE');
  await passes(t, 'exec env\n! stdout NODE_V8\n', { setup });
});

test('an exit is noticed though somebody removes every listener', (t) =>
  passes(t, 'exec true\ndeafen\nexec sleep 0.01\n', {
    cmds: { deafen: () => void process.removeAllListeners('SIGCHLD') },
  }));

const canGrant = process.getuid?.() === 0 && !spawnSync('setcap', ['-h']).error;

test('a node with file capabilities starts programs, warm ones too', { skip: !canGrant }, (t) => {
  const dir = tempDir(t, {
    'main.js': `exports.main = () => { const fs = require('fs');
      console.log(fs.fstatSync(1).isFIFO(), fs.readFileSync(0, 'utf8')); };`,
    'testscript.config.cjs':
      "module.exports = { programs: { main: { path: 'main.js', warm: true } } };",
    'a.txt': `exec sh -c '! ls /proc/$PPID/fd'\n${"stdin in\nmain\nstdout '^true input$'\nexec sh -c 'echo x >/dev/stderr'\n".repeat(30)}-- in --\ninput\n`,
  });
  fs.chmodSync(dir, 0o755);
  const node = path.join(dir, 'node');
  fs.copyFileSync(process.execPath, node);
  const as = { cwd: dir, uid: 65534, gid: 65534, env: cleanEnv(), encoding: 'utf8' };
  const cli = path.join(ROOT, 'dist', 'cli.js');
  const isGranted = spawnSync('setcap', ['cap_net_bind_service=+ep', node]).status === 0;
  if (
    !isGranted ||
    spawnSync(node, ['-e', 'fs.accessSync(process.argv[1], fs.constants.R_OK)', cli], as).status !==
      0
  ) {
    return t.skip('capabilities cannot be given here, or other users cannot read the checkout');
  }
  const { status, stdout, stderr } = spawnSync(node, [cli, 'a.txt'], as);
  assert.equal(status, 0, stdout + stderr);
});
