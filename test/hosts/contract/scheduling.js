// Which scripts run, and when.
const assert = require('node:assert/strict');
const { it } = require('node:test');
const { Project } = require('../project');

/** A `setup` hook that lists the scripts that ran in the file `ran`. */
const RECORD = "setup: (env) => fs.appendFileSync('ran', env.name + '\\n')";

const scripts = (names, text) =>
  Object.fromEntries(names.map((name) => [`testdata/${name}.txtar`, text]));

// More than Jest's and Vitest's default maxConcurrency.
const AT_ONCE = 7;

/** `meet` waits until `size` scripts are in it at once; each script records how many were. */
const meeting = (size) => `
  let present = 0, open;
  const full = new Promise((resolve) => { open = resolve; });
  const meet = async (ts) => {
    if (++present === ${size}) open();
    if (!ts.name.endsWith('_serial')) await full;
    await ts.exec('true');
    fs.appendFileSync('seen', JSON.stringify([ts.name, present]) + '\\n');
    present--;
  };`;

function testScheduling(runner) {
  it('runs only the scripts that its filter selects', async () => {
    const project = new Project(runner, scripts(['apple', 'apricot', 'berry'], 'exec true\n'));
    const code = `describe('outer', () => {
      run({ ${RECORD}, concurrency: 4 });
      run({ ${RECORD}, files: 'testdata/berry.txtar' });
    });`;
    const args = [`${runner.filterFlag}=apple|apricot`];
    await project.expect({ passed: 2, skipped: 'any' }, code, { args });
    assert.deepEqual(project.read('ran').split('\n').sort(), ['', 'apple', 'apricot']);
    assert.deepEqual(project.leftovers(), []);
  });

  it('fails only the script that calls ts.fatal from a timer', async () => {
    const files = { ...scripts(['a', 'c'], 'sleep 300ms\n'), ...scripts(['b'], 'later\n') };
    const later = "(ts) => new Promise(() => setTimeout(() => ts.fatal('too late'), 20))";
    const output = await new Project(runner, files).expect(
      { passed: 2, failed: 1 },
      `run({ concurrency: 3, cmds: { later: ${later} } });`,
    );
    assert.match(output, /b\.txtar:1: too late/);
  });

  it('keeps to `concurrency`, and runs serial scripts alone', async () => {
    const names = ['a_serial', ...'bcdefghij', 'e_serial'];
    const size = runner.isSequential ? 1 : AT_ONCE;
    const project = new Project(runner, scripts(names, 'meet\n'));
    await project.expect(
      { passed: 2 * names.length },
      `${meeting(size)}
      for (const name of ['first', 'second']) {
        run({ name, cmds: { meet }, concurrency: ${AT_ONCE}, timeout: 30000 });
      }`,
    );
    const seen = project.read('seen').trim().split('\n').map(JSON.parse);
    assert.equal(Math.max(...seen.map(([, present]) => present)), size);
    const serial = seen.filter(([name]) => name.endsWith('_serial'));
    assert.deepEqual(
      serial.map(([, present]) => present),
      [1, 1, 1, 1],
    );
  });

  it('encloses each serial script in beforeEach and afterEach', async () => {
    const project = new Project(runner, scripts(['a_serial', 'b', 'c', 'd_serial'], 'note\n'));
    await project.expect(
      { passed: 4 },
      `const log = (text) => fs.appendFileSync('order', text + ' ');
      beforeEach(() => log('before'));
      afterEach(() => log('after'));
      const note = async (ts) => { await ts.exec('true'); log(ts.name); };
      run({ cmds: { note }, concurrency: 4 });`,
    );
    assert.match(project.read('order'), / after before a_serial after before d_serial after $/);
    assert.deepEqual(project.leftovers(), []);
  });

  it('runs the scripts inside describe.only, and no others', async () => {
    const project = new Project(runner, scripts(['a', 'b_serial'], 'exec true\n'));
    const code = `run({ ${RECORD} });
      describe.only('chosen', () => { run({ ${RECORD}, concurrency: 2 }); });`;
    // Runners forbid `only` in CI.
    const options = { args: runner.onlyFlags, env: { CI: undefined } };
    await project.expect({ passed: 2, skipped: 'any' }, code, options);
    assert.equal(project.read('ran'), 'a\nb_serial\n');
  });

  it("is not cut short by the runner's timeout", async () => {
    const { timeoutFlag } = runner;
    const project = new Project(runner, scripts(['slow'], 'exec sleep 0.3\n'));
    await project.expect({ passed: 1 }, 'run();', { args: timeoutFlag && [`${timeoutFlag}=50`] });
  });

  it('stops scripts a margin before the deadline', async () => {
    const project = new Project(runner, scripts(['a'], 'exec true\n'));
    // By a clock that stands still, the deadline itself is never less than this far away.
    const code = `const now = Date.now, start = now();
      Date.now = () => start;
      run({ deadline: start + 200 });
      Date.now = now;`;
    assert.match(await project.expect({ failed: 1 }, code), /less a margin/);
  });

  it('passes with an empty shard', async () => {
    const project = new Project(runner, scripts(['only'], 'exec false\n'));
    const env = { TESTSCRIPT_SHARD: '2/2' };
    await project.expect({ skipped: 1 }, 'run();', { env });
  });
}

module.exports = { RECORD, scripts, testScheduling };
