// `run` under this Node's own runner. `npm run test:hosts` installs and tests the others.
const assert = require('node:assert/strict');
const { describe, it } = require('node:test');
const { testContract } = require('./contract');
const { FAILING } = require('./contract/misuse');
const { link } = require('../packed/install');
const { Project } = require('./project');
const { nodeTest } = require('./runners');

describe('run', () => {
  const runner = nodeTest(link(), process.execPath, Number.parseInt(process.versions.node, 10));
  testContract(runner);

  it('works in a plain `node file.js`', async () => {
    const project = new Project({ ...runner, command: [process.execPath] }, FAILING);
    await project.expectError(/fails\.txtar:1: unexpected command failure/, 'run();');
  });

  it('throws when called after the runner has ended', async () => {
    const code = "test('a', () => {}); process.once('beforeExit', () => setImmediate(run));";
    const { status, output } = await new Project(runner, FAILING).start(code).ended;
    assert.equal(status, 1, output);
  });

  it('throws for a missing folder', async () => {
    await new Project(runner, {}).expectError(/in dir testdata: it does not exist/, 'run();');
  });

  it('refuses a runner that it does not know, unless `host` names one', async () => {
    const project = new Project(runner, FAILING);
    const foreign = 'globalThis.it = () => {};';
    await project.expectError(/not one that run\(\) knows/, `${foreign} run();`);
    await project.expect({ failed: 1 }, `${foreign} run({ host: 'node' });`);
    await project.expect({ failed: 1 }, 'globalThis.it = test; run();');
  });

  it('fails each script whose program is missing', async () => {
    const code = "run({ programs: { tool: 'missing.js' } });";
    assert.match(await new Project(runner, FAILING).expect({ failed: 1 }, code), /missing\.js/);
  });

  it("loads no runner's module before it is called", async () => {
    const loaded = "process.moduleLoadList.some((name) => name.includes('test_runner'))";
    const plain = { ...runner, command: [process.execPath], prelude: "require('testscript');" };
    const { output } = await new Project(plain, {}).start(`console.log(${loaded});`).ended;
    assert.equal(output, 'false\n');
  });
});
