// Real full-screen programs and prompts. Needs the npm registry, and less, python3 and asciinema.
const assert = require('node:assert/strict');
const { execFileSync, spawn } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { test } = require('node:test');
const { runScripts } = require('testscript');
const { commands } = require('testscript/commands');
const { cli, ROOT, runScript, tempDir } = require('../helpers');

const SCRIPTS = path.join(__dirname, 'terminals');
const RUNS = 30;

/** A `node_modules` with Ink, which is too large to be a dependency, and our clack and ora. */
function installPrograms(t) {
  const dir = tempDir(t, { 'package.json': '{}' });
  const flags = ['--no-audit', '--no-fund', '--ignore-scripts', '--prefer-offline'];
  execFileSync('npm', ['install', ...flags, 'ink@6.8', 'react@19'], { cwd: dir });
  const modules = path.join(dir, 'node_modules');
  for (const name of ['@clack', 'ora']) {
    fs.symlinkSync(path.join(ROOT, 'node_modules', name), path.join(modules, name));
  }
  return modules;
}

/** A busy process for each processor, until the test ends or this process does. */
function loadMachine(t) {
  const spin = 'const { ppid } = process; while (process.ppid === ppid);';
  for (let count = os.availableParallelism(); count > 0; count--) {
    const child = spawn(process.execPath, ['-e', spin], { stdio: 'ignore' });
    t.after(() => child.kill('SIGKILL'));
  }
}

test(`real programs pass ${RUNS} times each on a busy machine`, async (t) => {
  const modules = installPrograms(t);
  const names = fs.readdirSync(SCRIPTS);
  const dir = tempDir(t);
  for (let run = 0; run < RUNS; run++) {
    for (const name of names) fs.copyFileSync(path.join(SCRIPTS, name), `${dir}/${run}-${name}`);
  }
  loadMachine(t);
  const results = await runScripts({
    dir,
    cmds: commands,
    programs: {},
    strict: true,
    updateScripts: false,
    concurrency: 4 * os.availableParallelism(),
    setup: ({ workDir }) => fs.symlinkSync(modules, path.join(workDir, 'node_modules')),
  });
  const failed = results.filter(({ status }) => status !== 'pass');
  assert.equal(failed.map(({ name, log }) => `${name}\n${log}`).join('\n'), '');
  assert.equal(results.length, RUNS * names.length);
});

test('asciinema plays a cast', async (t) => {
  const demo = `env TERM=xterm LANG=C.UTF-8\nexec expr 6 * 7\npty-start -size=50x12 pager less -X poem
waitmatch -screen pager END\npress pager q\nwait pager\n-- poem --\nroses are ünïcode\n`;
  const dir = tempDir(t, { 'demo.txtar': demo });
  assert.equal(cli(dir, ['-cast', 'casts', 'demo.txtar']).status, 0);
  const play = `env HOME=$WORK LANG=C.UTF-8 TERM=xterm
pty-start player /usr/bin/asciinema play ${dir}/casts/demo.cast\nwait player\nscreen player
cmp stdout want\n-- want --\n> env TERM=xterm LANG=C.UTF-8\n> exec expr 6 * 7\n42
> pty-start -size=50x12 pager less -X poem\nroses are ünïcode\n
> waitmatch -screen pager END\n> press pager q\n> wait pager\nPASS\n`;
  const result = await runScript(t, play, { cmds: commands, updateScripts: false });
  assert.equal(result.status, 'pass', result.log);
});
