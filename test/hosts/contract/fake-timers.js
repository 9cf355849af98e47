const assert = require('node:assert/strict');
const { it } = require('node:test');
const { Project } = require('../project');

const FILES = {
  'testdata/waits.txtar': `exec sh -c 'sleep 0.1; echo >late' &
wait-for file late
! wait-for file never 10ms
sleep 1ms
pty-start job echo hello
waitmatch -screen job hello
screen job
stdout hello
`,
  'testdata/page.md': '```console\n$ echo hello\nhello\n```\n',
  'hangs.txtar': 'exec sleep 600\n',
};

/** `enable` is code that fakes the timers. It runs before the library is loaded. */
function testFakedBeforeImport(runner, enable) {
  it('keeps real time when timers were faked before it was loaded', async () => {
    const project = new Project({ ...runner, prelude: `${enable}\n${runner.prelude}` }, FILES);
    const output = await project.expect(
      { passed: 2, failed: 1 },
      `run({ files: 'testdata/*', cmds: require('testscript/commands').commands });
      run({ files: 'hangs.txtar', timeout: 200 });`,
    );
    assert.match(output, /hangs\.txtar:\d: test timed out/);
    assert.deepEqual(project.leftovers(), []);
  });
}

module.exports = { testFakedBeforeImport };
