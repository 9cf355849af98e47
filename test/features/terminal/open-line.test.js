const assert = require('node:assert/strict');
const { test } = require('node:test');
const { commands: cmds } = require('testscript/commands');
const { runScript } = require('../../helpers');

test('pty-run ends a line editor whose last line has no newline', async (t) => {
  const { status, log } = await runScript(
    t,
    'trimnl in\npty-run in node\nstdout 42\n-- in --\n6*7\n',
    { cmds, env: { NODE_REPL_HISTORY: '' } },
  );
  assert.equal(status, 'pass', log);
});
