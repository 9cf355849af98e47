const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { test } = require('node:test');
const { commands } = require('testscript/commands');
const { readOr, runScript, tempDir } = require('../helpers');
const { isWine } = require('./setting');

test('a terminal is refused clearly, even after !', async (t) => {
  for (const lines of ['ttyin text\n! exec node', '! pty-run text node', '! pty-start a node']) {
    const { failures } = await runScript(t, `${lines}\n-- text --\nx\n`, { cmds: commands });
    assert.match(failures[0].message, /^unsupported: terminals on windows/);
  }
});

// Once this fails, terminals on Windows can be tested, and so can be written.
test("Wine's ConPTY gives a program no terminal", { skip: !isWine && 'is about Wine' }, (t) => {
  const cwd = tempDir(t);
  const probe = "fs.writeFileSync('seen', [0, 1, 2].map(tty.isatty).join())";
  const host = `require('@lydell/node-pty')
    .spawn(process.execPath, ['-e', process.argv[1]], { cwd: process.argv[2] })
    .onExit(() => process.exit())`;
  spawnSync(process.execPath, ['-e', host, probe, cwd], { timeout: 60_000 });
  assert.equal(readOr(path.join(cwd, 'seen')), 'false,false,false');
});
