const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { commands } = require('testscript/commands');
const { cli, isAlive, runScript, tempDir } = require('../../helpers');

const onUnix = { skip: process.platform === 'win32' };

test(
  "skipDefer leaves out the script's deferred work, and no other clean-up",
  onUnix,
  async (t) => {
    const ran = [];
    const seen = {};
    const cmds = {
      ...commands,
      later(ts) {
        ts.defer(() => ran.push('command'));
        Object.assign(seen, { pid: ts.backgroundCmds()[0].pid, work: ts.workDir });
      },
    };
    const setup = (env) => env.defer(() => ran.push('setup'));
    const params = { cmds, setup, skipDefer: true, verbose: true };
    const { status, log } = await runScript(t, 'exec sleep 600 &\ndefer false\nlater\n', params);
    assert.equal(status, 'pass', log);
    assert.match(log, /\[skipped what line 3 deferred\]\n\[skipped what line 2 deferred\]\n/);
    assert.deepEqual([ran, isAlive(seen.pid), fs.existsSync(seen.work)], [['setup'], false, false]);
  },
);

test("the flag and the variable leave out a page's after hook too", onUnix, (t) => {
  const dir = tempDir(t, { 'a.md': '---\nafter: exit 1\n---\n```console\n$ true\n```\n' });
  assert.equal(cli(dir, ['a.md']).status, 1);
  assert.equal(cli(dir, ['-skip-defer', 'a.md']).status, 0);
  assert.equal(cli(dir, ['a.md'], { env: { TESTSCRIPT_SKIP_DEFER: '1' } }).status, 0);
});
