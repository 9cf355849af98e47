// For `npx testscript`, which runs testdata, and `npx testscript README.md 'docs/*.md'`.
const fs = require('node:fs');
const path = require('node:path');
const { expectFailures } = require('./test/core/commands/expect-failures');

const MODULES = path.join(__dirname, 'node_modules');

/** Gives the manual's JavaScript examples the packages that a reader would have installed. */
function linkPackages(env) {
  const { workDir } = env;
  // Root would leave a REPL's history in a /no-home that something else has made.
  env.setenv('NODE_REPL_HISTORY', '');
  if (!fs.readdirSync(workDir).some((name) => /\.[cm]js$|^package\.json$/.test(name))) return;
  const modules = path.join(workDir, 'node_modules');
  fs.mkdirSync(modules, { recursive: true });
  fs.symlinkSync(__dirname, path.join(modules, 'testscript'), 'junction');
  fs.symlinkSync(path.join(MODULES, '@inquirer'), path.join(modules, '@inquirer'), 'junction');
  env.setenv('PATH', env.getenv('PATH') + path.delimiter + path.join(MODULES, '.bin'));
}

module.exports = {
  dir: path.join(__dirname, 'testdata'),
  cmds: { 'expect-failures': expectFailures },
  setup: linkPackages,
};
