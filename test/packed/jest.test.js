const assert = require('node:assert/strict');
const { describe, it } = require('node:test');
const { testContract, testFourKinds, testSignals } = require('../hosts/contract');
const { testChanged, testWatching } = require('../hosts/contract/reruns');
const { RECORD, scripts } = require('../hosts/contract/scheduling');
const { install } = require('./install');
const { snippet } = require('../hosts/manual');
const { Project } = require('../hosts/project');
const { IMPORTS, PACKAGES, jest } = require('../hosts/runners');

const TYPED_PRELUDE = `import { type Params, run as runTyped } from 'testscript';
import { commands } from 'testscript/commands';
import { type Archive, parse } from 'testscript/txtar';
const archive: Archive = parse('-- a --');
// @ts-expect-error: this line compiles only where the types are missing.
const wrong: number = commands;
const run = (params: Params = {}): void => runTyped({ cmds: commands, ...params });`;

const configured = (runner, config, files) => ({
  ...runner,
  files: { 'jest.config.json': JSON.stringify(config), ...files },
});

function configurations(runner) {
  const compilerOptions = { module: 'commonjs', target: 'es2022', strict: true, types: ['node'] };
  return {
    'as an ES module': { ...runner, ...runner.asModule, testFile: 'a.test.mjs', prelude: IMPORTS },
    'with ts-jest': {
      ...configured(
        runner,
        { preset: 'ts-jest' },
        { 'tsconfig.json': JSON.stringify({ compilerOptions }) },
      ),
      testFile: 'scripts.test.ts',
      prelude: TYPED_PRELUDE,
    },
    'without globals': configured(runner, { injectGlobals: false }),
    'with fake timers': configured(runner, { fakeTimers: { enableGlobally: true } }),
    'with legacy fake timers': configured(runner, {
      fakeTimers: { enableGlobally: true, legacyFakeTimers: true },
    }),
    'in jsdom': configured(runner, { testEnvironment: 'jsdom' }),
    'with modules reset': configured(runner, { resetModules: true, resetMocks: true }),
    'with no open handle': jest(runner.installed, '--detectOpenHandles'),
  };
}

for (const major of [29, 30]) {
  describe(`Jest ${major}`, () => {
    const installed = install([...PACKAGES[`jest${major}`], ...PACKAGES.tsJest]);
    const runner = jest(installed);
    testContract(runner);
    for (const [how, variant] of Object.entries(configurations(runner))) {
      testFourKinds(variant, `works ${how}`);
    }

    describe('in a worker process', () => {
      // The limit makes Jest use a worker even for one file.
      const inWorker = jest(installed, '--maxWorkers=2', '--workerIdleMemoryLimit=4GB');
      testFourKinds(inWorker);
      testSignals(inWorker);
    });

    const files = { 'jest.config.js': snippet('debugging.md', '// jest.config.js') };
    testChanged({ ...jest(installed, '--onlyChanged'), files });
    testWatching({ ...jest(installed, '--watch'), files }, { seesNewScripts: false });
    if (major === 30) {
      testWatching({ ...jest(installed, '--watchAll'), files }, { title: 'with --watchAll' });
    }

    it('counts a script as an assertion, unless it has made its own', async () => {
      const files = { ...scripts(['a'], 'exec true\n'), ...scripts(['b'], 'skip\n') };
      await new Project(runner, { ...files, ...scripts(['c'], 'check\n') }).expect(
        { passed: 2, skipped: 1 },
        `beforeEach(() => expect.hasAssertions());
        run({ concurrency: 1, cmds: { check() { expect.assertions(1); expect(1).toBe(1); } } });`,
      );
    });

    it('starts no script that `only`, `skip` or a full name leaves out', async () => {
      const project = new Project(runner, scripts(['a', 'b', 'c'], 'exec true\n'));
      const call = `run({ ${RECORD}, concurrency: 4 })`;
      const code = `${call}; describe.skip('no', () => ${call}); test.only('mine', () => {});`;
      await project.expect({ passed: 1, skipped: 6 }, code);
      const args = ['--testNamePattern=^outer testdata b$'];
      await project.expect({ passed: 1, skipped: 2 }, `describe('outer', () => ${call});`, {
        args,
      });
      assert.equal(project.read('ran'), 'b\n');
    });

    it("runs a script anew for Jest's own retry", async () => {
      const project = new Project(runner, scripts(['a', 'b'], 'exec false\n'));
      await project.expect(
        { failed: 2 },
        `jest.retryTimes(1); run({ ${RECORD}, concurrency: 2 });`,
      );
      assert.deepEqual(project.read('ran').split('\n').sort(), ['', 'a', 'a', 'b', 'b']);
    });

    it("has Node's own signals and URLs in jsdom, with fake timers", async () => {
      const config = { testEnvironment: 'jsdom', fakeTimers: { enableGlobally: true } };
      const script = `defer true
exec node server.js &server&
waitmatch server '(\\d+)\\n' PORT
wait-for http http://127.0.0.1:$PORT/
http GET http://127.0.0.1:$PORT/
stdout hello
! wait-for file nowhere 1ms
-- server.js --
const server = require('node:http').createServer((_, response) => response.end('hello'));
server.listen(0, '127.0.0.1', () => console.log(server.address().port));
`;
      const project = new Project(configured(runner, config), scripts(['a'], script));
      await project.expect(
        { passed: 1 },
        "run({ cmds: require('testscript/commands').commands });",
      );
    });

    it('quotes the failing line, and takes `expect` in a command', async () => {
      const project = new Project(runner, scripts(['a'], 'exec true\ncheck\n'));
      const code = 'run({ cmds: { check: () => expect(1).toBe(2) } });';
      const output = await project.expect({ failed: 1 }, code);
      assert.match(output, /> 2 \| check/);
      assert.match(output, /Expected: 2/);
    });

    it('still runs the scripts where its private state cannot be read', async () => {
      const project = new Project(runner, scripts(['a'], 'skip\n'));
      const code = "Object.getOwnPropertySymbols = () => []; run({ host: 'jest' });";
      const output = await project.expect({ passed: 1 }, code);
      assert.match(output, /a\.txtar was skipped, which this Jest can only count as a pass/);
    });
  });
}
