// Mistakes must never pass silently.
const { it } = require('node:test');
const { Project } = require('../project');

const FAILING = { 'testdata/fails.txtar': 'exec false\n' };
const REFUSED_OR_RUN = /run\(\) was called after|fails\.txtar:1: unexpected/;

const LATE_CALLS = {
  'inside a test': "test('outer', () => { run(); });",
  'inside an async test': "test('outer', async () => { await pause(); run(); });",
  'inside a hook':
    "describe('outer', () => { beforeAll(() => { run(); }); test('a', () => {}); });",
  'inside an async hook': `describe('outer', () => {
    beforeAll(async () => { await pause(); run(); });
    test('a', () => {});
  });`,
  'from a timer': `let called = false;
    let started = false;
    const timer = setInterval(() => {
      if (!started) return;
      clearInterval(timer);
      called = true;
      run();
    }, 1);
    test('waits', async () => { for (started = true; !called; ) await pause(); });`,
};

function testMisuse(runner) {
  for (const [where, code] of Object.entries(LATE_CALLS)) {
    it(`does not pass when called ${where}`, async () => {
      const pause = 'const pause = () => new Promise((resolve) => setTimeout(resolve, 5));';
      await new Project(runner, FAILING).expectError(REFUSED_OR_RUN, `${pause}\n${code}`);
    });
  }

  it('throws for a bad param', async () => {
    const project = new Project(runner, FAILING);
    await project.expectError(/unknown param "dri".*"dir"/, "run({ dri: 'testdata' });");
  });

  it('takes its own name as `host`, and throws for each of the others', async () => {
    const { host } = runner;
    const others = ['jest', 'node:test', 'vitest', 'mocha', 'bun'].filter((name) => name !== host);
    await new Project(runner, { 'testdata/passes.txtar': 'exec true\n' }).expect(
      { passed: 1 },
      `for (const host of ${JSON.stringify(others)}) {
        let message = 'no error for ' + host;
        try { run({ host }); } catch (error) { message = error.message; }
        if (!/param "host" asks for .*, but this file is/.test(message)) throw new Error(message);
      }
      run({ host: '${host}' });`,
    );
  });
}

module.exports = { FAILING, testMisuse };
