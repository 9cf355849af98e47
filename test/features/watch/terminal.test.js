// -watch on a real terminal, driven by our own commands.
const path = require('node:path');
const { run } = require('testscript');
const { commands } = require('testscript/commands');
const { CLI } = require('../../helpers');

run({
  dir: path.join(__dirname, 'terminal'),
  programs: { testscript: CLI },
  cmds: commands,
  setup: (env) => process.platform === 'win32' && env.skip('Windows has no terminals'),
  strict: true,
});
