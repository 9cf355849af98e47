// Suites for two published programs, as their authors could write them. Needs the npm registry.
const path = require('node:path');
const testscript = require('testscript');
const { install } = require('../packed/install');

const modules = path.join(
  install(['lint-staged@15.5.2', 'npm-check-updates@17.1.18']),
  'node_modules',
);

for (const warm of [false, true]) {
  testscript.run({
    name: `lint-staged, ${warm ? 'warm' : 'cold'}`,
    dir: path.join(__dirname, 'published', 'lint-staged'),
    programs: { 'lint-staged': path.join(modules, 'lint-staged/bin/lint-staged.js') },
    strict: true,
    warm,
    setup: (env) =>
      env.run(`
        as 'Test Author <author@example.com>'
        cd repo
        exec git init -q
        exec git commit -q --allow-empty -m start
        exec git add .`),
  });

  testscript.run({
    name: `npm-check-updates, ${warm ? 'warm' : 'cold'}`,
    dir: path.join(__dirname, 'published', 'ncu'),
    programs: { ncu: path.join(modules, 'npm-check-updates/build/cli.js') },
    strict: true,
    warm,
    setup: (env) => env.run('serve NPM\nenv HOME=$WORK npm_config_registry=$NPM'),
  });
}
