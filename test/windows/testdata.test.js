const path = require('node:path');
const testscript = require('testscript');
const { ROOT } = require('../helpers');
const { addGitTools, isWine } = require('./setting');

addGitTools();
require('../core/commands/testdata.test');

const warm = (file) => ({ path: path.join(ROOT, 'test', 'programs', file), warm: true });

testscript.run({
  dir: path.join(ROOT, 'testdata', 'programs'),
  name: 'programs',
  // Dozens of new processes, each of which is slow to start under Wine.
  timeout: 400_000,
  programs: {
    probe: warm('probe.cjs'),
    words: warm('on-commander.cjs'),
    sum: warm('on-yargs.mjs'),
  },
  strict: true,
});

testscript.run({
  files: path.join(ROOT, 'testdata', 'markdown', '*.md'),
  name: 'pages',
  programs: {},
  strict: true,
  setup: (env) => isWine && env.skip("Git's bash cannot fork to start a program under Wine"),
});
