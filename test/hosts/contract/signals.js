// Nothing outlives an interrupted runner.
const assert = require('node:assert/strict');
const { it } = require('node:test');
const { eventually, isAlive } = require('../../helpers');
const { Project } = require('../project');

const FILES = {
  'testdata/hangs.txtar': `exec sh -c 'echo $$ >"$PROJECT/job"; exec sleep 600' &
exec sh -c 'sleep 600 & echo $! >"$PROJECT/descendant"; wait'
`,
  'testdata/queued.txtar': 'exec sleep 600\n',
};

const CODE = `run({
  concurrency: 1,
  timeout: 0,
  env: { PROJECT: process.cwd() },
  setup: (env) => env.defer(async () => {
    // By now the runner's main process may be gone, and nobody reads this.
    for (let count = 0; count < 3; count++) {
      console.log('cleaning up');
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
    await fs.promises.appendFile('deferred', env.name + '\\n');
  }),
});`;

const INTERRUPTS = {
  'Ctrl-C': (pid) => process.kill(-pid, 'SIGINT'),
  SIGTERM: (pid) => process.kill(pid, 'SIGTERM'),
};

function testSignals(runner) {
  for (const [name, interrupt] of Object.entries(INTERRUPTS)) {
    it(`leaves nothing behind after ${name}`, async () => {
      const project = new Project(runner, FILES);
      const { pid, ended } = project.start(CODE);
      const pids = [];
      for (const file of ['job', 'descendant']) {
        pids.push(await eventually(() => Number(project.read(file)), `the ${file} to start`));
      }
      assert.equal(project.leftovers().length, 1);
      interrupt(pid);
      const { status, output } = await ended;
      if (!runner.exitsCleanly) assert.notEqual(status, 0, output);
      await eventually(() => !pids.some(isAlive), "the script's processes to end");
      await eventually(() => project.leftovers().length === 0, 'the work directory to go');
      if (!runner.leavesNoTime) assert.equal(project.read('deferred'), 'hangs\n', output);
    });
  }
}

module.exports = { testSignals };
