// One config and one test file, run from every folder of an npm and a pnpm workspace.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { before, describe, test } = require('node:test');
const { PACKAGES } = require('../hosts/runners');
const { install, pack, scratchDir } = require('./install');
const { passes } = require('./projects');

const tarball = pack();
const tools = [path.join(install(['pnpm@10.34.10', ...PACKAGES.bun]), 'node_modules', '.bin')];
const versions = (...names) => Object.fromEntries(names.map((name) => name.split('@')));
const RUNNERS = versions(PACKAGES.jest30[0], ...PACKAGES.vitest4, ...PACKAGES.mocha);

const files = (linked) => ({
  'package.json': JSON.stringify({
    private: true,
    workspaces: ['packages/*'],
    devDependencies: { ...RUNNERS, testscript: `file:${tarball}` },
    jest: {},
  }),
  'pnpm-workspace.yaml': "packages: ['packages/*']\n",
  'packages/words/package.json': '{ "name": "words", "version": "1.0.0", "bin": "bin.js" }',
  'packages/words/index.js': "exports.hello = 'hello';",
  'packages/words/bin.js': "#!/usr/bin/env node\nconsole.log('from words');",
  'packages/cli/package.json': JSON.stringify({
    name: 'greet',
    bin: 'src/cli.js',
    dependencies: { words: linked },
    devDependencies: { testscript: `file:${tarball}`, tsx: '4.23.16' },
  }),
  'packages/cli/src/cli.js': "console.log(require('words').hello);",
  'packages/cli/src/typed.ts': "import { hello } from '@/hello'; console.log(hello as string);",
  'packages/cli/src/hello.ts': "export { hello } from 'words';",
  'packages/cli/tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
  'packages/cli/testdata/by-default.txtar': 'greet\nstdout hello\n',
  'packages/cli/scripts/by-config.txtar': 'typed\nstdout hello\nexists seed\n',
  'packages/cli/fixtures/seed': '',
  'packages/cli/path.txtar': 'exec words\nstdout from.words\n',
  'packages/cli/testscript.config.cjs': `module.exports = {
    dir: 'scripts',
    fixtures: 'fixtures',
    programs: { typed: { path: 'src/typed.ts', nodeOptions: ['--import', 'tsx'] } },
  };`,
  'packages/cli/test/cli.test.cjs': `const { run } = require('testscript');
    run();
    run(require('../testscript.config.cjs'));`,
});

const MANAGERS = {
  npm: {
    linked: '*',
    install: 'npm install --prefer-offline --no-audit --no-fund',
    exec: 'npx --no --',
  },
  pnpm: { linked: 'workspace:*', install: 'pnpm install --prefer-offline', exec: 'pnpm exec' },
};

for (const [name, manager] of Object.entries(MANAGERS)) {
  describe(`a workspace of ${name}`, () => {
    const root = scratchDir();
    const own = path.join(root, 'packages', 'cli');
    const testFile = path.join(own, 'test', 'cli.test.cjs');
    const bin = path.join(root, 'node_modules', '.bin');
    before(() => {
      for (const [file, text] of Object.entries(files(manager.linked))) {
        fs.mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
        fs.writeFileSync(path.join(root, file), text);
      }
      passes(root, manager.install, tools);
    });

    const commands = {
      'node:test': `node --test --test-reporter=spec ${testFile}`,
      Jest: `${bin}/jest --verbose --rootDir ${root} ${testFile}`,
      Vitest: `${bin}/vitest run --reporter=verbose --root ${root} ${testFile}`,
      Mocha: `${bin}/mocha ${testFile}`,
    };
    for (const folder of ['.', 'packages/cli/src']) {
      const cwd = path.join(root, folder);
      for (const [runner, command] of Object.entries(commands)) {
        test(`${runner} in ${folder}`, () => {
          assert.match(passes(cwd, command), /by-default.*by-config/s);
        });
      }

      test(`the command in ${folder}`, () => {
        const named = folder.startsWith('packages/cli') ? '' : path.relative(cwd, `${own}/scripts`);
        assert.match(passes(cwd, `${manager.exec} testscript ${named}`, tools), /^PASS by-config/m);
      });
    }

    test('Bun, from the root', () => {
      assert.match(passes(root, `bun test ${testFile} -t by-default`, tools), /1 pass/);
    });

    test("a script finds the programs that the manager's exec puts on PATH", () => {
      passes(own, `${manager.exec} testscript path.txtar`, tools);
    });
  });
}
