const { describe, it } = require('node:test');
const { testContract, testFourKinds } = require('../hosts/contract');
const { FAILING } = require('../hosts/contract/misuse');
const { binary, install } = require('./install');
const { Project } = require('../hosts/project');
const { IMPORTS, PACKAGES, bun } = require('../hosts/runners');

describe('Bun', () => {
  const installed = install(PACKAGES.bun);
  const runner = bun(installed);
  testContract(runner);
  const faking = `${IMPORTS} import { jest } from 'bun:test'; jest.useFakeTimers();`;
  testFourKinds({ ...runner, prelude: faking }, 'works with fake timers');

  it('feeds and reads more than a pipe holds, beside jobs that do neither', async () => {
    const script = `exec seq 100000
cp stdout big
${'stdin big\n! exec sleep 600 &\n'.repeat(8)}stdin big
exec cat /dev/stdin
cmp stdout big
kill
`;
    await new Project(runner, { 'testdata/big.txtar': script }).expect({ passed: 1 }, 'run();');
  });

  it('counts a script as an assertion, and waits for a file', async () => {
    const script =
      "exec sh -c 'sleep 0.1; echo >late' &\nwait-for file late\n! wait-for file no 9ms\n";
    await new Project(runner, { 'testdata/a.txtar': script }).expect(
      { passed: 1 },
      `import { expect } from 'bun:test';
      import { commands } from 'testscript/commands';
      beforeEach(() => expect.hasAssertions());
      run({ cmds: commands, concurrency: 1 });`,
    );
  });

  it('throws outside `bun test`', async () => {
    const plain = { ...runner, command: [binary(installed, 'bun')], prelude: IMPORTS };
    await new Project(plain, FAILING).expectError(/bun test/, 'run();');
  });
});
