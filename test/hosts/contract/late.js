// A failure that comes after its script has ended.
const assert = require('node:assert/strict');
const { it } = require('node:test');
const { Project } = require('../project');

const FILES = { 'testdata/a.txtar': 'exec true\narm\n', 'testdata/b_serial.txtar': 'fire\n' };

/** `arm` leaves the code waiting in its script's context, and `fire` sets it off from another. */
const armed = (code) => `
  let isFired = false, isDone = false;
  const arm = (ts) => {
    const timer = setInterval(() => {
      if (!isFired) return;
      clearInterval(timer);
      isDone = true;
      ${code};
    }, 1);
  };
  const pause = () => new Promise((resolve) => setTimeout(resolve, 5));
  const fire = async () => { for (isFired = true; !isDone; ) await pause(); await pause(); };`;

const NAMED = /a\.txtar:2: after the script had ended: too late/;

function testLateFailures(runner) {
  it('fails the run for a ts.fatal after its script has ended', async () => {
    const code = `${armed("ts.fatal('too late')")} run({ cmds: { arm, fire } });`;
    await new Project(runner, FILES).expectError(NAMED, code);
  });

  it('fails the run for a ts.fatal after its whole group has ended', async () => {
    const code = `${armed("ts.fatal('too late')")}
      run({ files: 'testdata/a.txtar', cmds: { arm } });
      describe('later', () => { test('fires', fire); });`;
    await new Project(runner, FILES).expectError(/a\.txtar(:2)?: after the script had ended/, code);
  });

  it('blames a late assertion or rejection on the script that left it behind', async () => {
    const code = (late) => `${armed(late)} run({ cmds: { arm, fire }, concurrency: 1 });`;
    const project = new Project(runner, FILES);
    const output = await project.expectError(NAMED, code("throw new Error('too late')"));
    assert.equal(runner.totals(output).passed, 2);
    const shown = runner.keepsRejections ? /too late/ : NAMED;
    await project.expectError(shown, code("Promise.reject(new Error('too late'))"));
  });
}

module.exports = { testLateFailures };
