// The packed library under pnpm and Yarn, with no settings, on Node 24.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { before, describe, test } = require('node:test');
const { ROOT } = require('../helpers');
const { install, pack, scratchDir, succeed } = require('./install');
const { passes } = require('./projects');

const tarball = pack();
const node24 = path.dirname(
  succeed(ROOT, ['.ci/node', '24', 'node', '-p', 'process.execPath']).trim(),
);
const REGISTRY = succeed(ROOT, ['npm', 'config', 'get', 'registry']).trim();

const FILES = {
  'package.json': JSON.stringify({
    name: 'greet',
    version: '1.0.0',
    bin: 'cli.cjs',
    dependencies: { semver: '7.7.2' },
  }),
  'cli.cjs': "console.log(require('semver').major('4.5.6'));",
  'main.mjs':
    "import semver from 'semver';\nexport const main = () => console.log(semver.minor('4.5.6'));",
  'main.config.cjs': "module.exports = { programs: { minor: { path: 'main.mjs', warm: true } } };",
  'main.txtar': 'minor\nstdout 5\n! stderr .\nminor\nstdout 5\n',
  'testdata/greet.txtar': `greet\nstdout 4\n! stderr .\ngreet\nstdout 4
exec sh -c greet\nstdout 4\nexec semver 1.2.3\nstdout 1.2.3
env NODE_OPTIONS=--no-deprecation\ngreet\nstdout 4\n`,
  'terminal.txtar': 'pty-run $devnull node -p process.stdout.isTTY\nstdout true\n',
  'scripts.cjs': "require('testscript').run();",
};

const MANAGERS = [
  ['pnpm 10', 'pnpm@10.34.10', 'pnpm add -D', 'pnpm exec'],
  ['pnpm 12', 'pnpm@12.30.1', 'pnpm add -D', 'pnpm exec'],
  ["Yarn 4 with Plug'n'Play", '@yarnpkg/cli-dist@4.18.1', 'yarn add -D', 'yarn exec'],
];

for (const [name, spec, add, exec] of MANAGERS) {
  describe(name, () => {
    const [dir, home] = [scratchDir(), scratchDir()];
    const isYarn = name.startsWith('Yarn');
    const tools = [node24];
    const settings = `YARN_NPM_REGISTRY_SERVER=${REGISTRY} YARN_GLOBAL_FOLDER=${home} YARN_ENABLE_TELEMETRY=0`;
    const run = (line, env = '') => passes(dir, `${settings} ${env} ${line}`, tools);
    before(() => {
      tools.push(path.join(install([], { from: spec }), 'node_modules', '.bin'));
      for (const [file, text] of Object.entries(FILES)) {
        fs.mkdirSync(path.dirname(path.join(dir, file)), { recursive: true });
        fs.writeFileSync(path.join(dir, file), text);
      }
      run(`${add} ${isYarn ? 'testscript@' : ''}${tarball}`);
      assert.equal(fs.existsSync(path.join(dir, '.pnp.cjs')), isYarn);
    });

    test('the command, twice, and with posix_spawn', () => {
      run(`${exec} testscript testdata`);
      run(`${exec} testscript -strict testdata terminal.txtar`, 'TESTSCRIPT_SPAWN=posix');
    });

    test('-warm, and an exported main', () => {
      const summary = isYarn ? /cold for Yarn's Plug'n'Play loader/ : /warm: [1-9]\d* calls/;
      assert.match(run(`${exec} testscript -warm testdata`), summary);
      assert.match(
        run(`${exec} testscript -config main.config.cjs main.txtar`),
        /warm: 2 calls in 1 worker/,
      );
    });

    test('-init, and what it says to run', () => {
      const [, command] = /To run the tests:\n +(.*)/.exec(run(`${exec} testscript -init`));
      assert.match(run(isYarn ? command : `${exec} ${command}`), /pass 2/);
    });

    test('Jest', { skip: !isYarn && 'workspaces.test.js runs it under pnpm' }, () => {
      run(`${add} jest@29.7.0`);
      assert.match(run("yarn jest --testMatch '**/scripts.cjs'"), /Tests: +\d passed/);
    });
  });
}

test('nothing that is installed with the library has an install script', () => {
  const { packages } = JSON.parse(
    fs.readFileSync(path.join(install([], { from: tarball }), 'package-lock.json')),
  );
  assert.ok(Object.keys(packages).some((name) => name.includes('koffi-win32')));
  assert.deepEqual(
    Object.keys(packages).filter((name) => packages[name].hasInstallScript),
    [],
  );
});
