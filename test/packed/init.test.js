// `-init` in a project of each kind: what it says to run must pass, and fail when the help changes.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { PACKAGES } = require('../hosts/runners');
const { install } = require('./install');
const { fails, passes, project } = require('./projects');

const installed = install([
  ...[PACKAGES.jest30[0], ...PACKAGES.tsJest, ...PACKAGES.vitest4, ...PACKAGES.mocha],
  ...[...PACKAGES.bun, 'tsx@4.23.16'],
]);

const VM_MODULES = 'node --experimental-vm-modules node_modules/jest/bin/jest.js';
const TS_JEST = ['jest', 'ts-jest', 'typescript', '@types/node'];
const TSCONFIG = '{ "compilerOptions": { "strict": true, "esModuleInterop": true } }';
const CJS_CONFIG = { 'testscript.config.cjs': "module.exports = { dir: 'scripts' };" };
const ESM_CONFIG = { 'testscript.config.mjs': "export default { dir: 'scripts' };" };
const TS_CONFIG = { 'testscript.config.ts': "export default { dir: 'scripts' as string };" };

const KINDS = {
  'no runner': { writes: 'test/testscript.test.js' },
  'node:test, ES modules': { type: 'module', script: 'node --test' },
  'node:test, CommonJS, with a config': { files: ESM_CONFIG, writes: 'test/testscript.test.mjs' },
  'node:test through tsx, with a config': {
    has: ['tsx'],
    script: 'tsx --test src/*.test.ts',
    files: { ...TS_CONFIG, 'src/a.test.ts': "import 'node:test';" },
    writes: 'src/testscript.test.ts',
  },
  'Jest, CommonJS, with a config': { has: ['jest'], script: 'jest', files: CJS_CONFIG },
  'Jest in a module package': { has: ['jest'], type: 'module' },
  'Jest, ES modules': { has: ['jest'], type: 'module', script: VM_MODULES, files: ESM_CONFIG },
  'ts-jest, which looks only in src': {
    has: TS_JEST,
    script: 'jest',
    jest: { preset: 'ts-jest', testMatch: ['<rootDir>/src/*.spec.ts'] },
    files: {
      ...CJS_CONFIG,
      'tsconfig.json': TSCONFIG,
      'src/a.spec.ts': "declare const it: Function; it('a', () => {});",
    },
    writes: 'src/testscript.spec.ts',
  },
  'Vitest, CommonJS': { has: ['vitest'], writes: 'test/testscript.test.mjs' },
  'Vitest, with a config': {
    has: ['vitest'],
    type: 'module',
    script: 'vitest',
    files: TS_CONFIG,
  },
  'Vitest, CommonJS, with a config': { has: ['vitest'], type: 'commonjs', files: TS_CONFIG },
  'Mocha, CommonJS': {
    has: ['mocha'],
    script: 'mocha',
    files: { 'test/a.js': '' },
    writes: 'test/testscript.js',
  },
  'Mocha, ES modules': { has: ['mocha'], type: 'module' },
  Bun: { has: ['bun'], script: 'bun test' },
};

for (const [name, kind] of Object.entries(KINDS)) {
  test(`-init with ${name}`, (t) => {
    const { has = [], type, script, jest, files, writes } = kind;
    const devDependencies = Object.fromEntries(has.map((it) => [it, '*']));
    const manifest = {
      name: 'greet',
      bin: 'cli.js',
      type,
      scripts: { test: script },
      devDependencies,
      jest,
    };
    const dir = project(t, installed, has, {
      'package.json': JSON.stringify(manifest),
      'cli.js': "console.log('usage: greet NAME');",
      ...files,
    });
    const bin = [path.join(dir, 'node_modules', '.bin')];
    const said = passes(dir, 'testscript -init', bin);
    assert.doesNotMatch(said, /note:/);
    if (writes) assert.ok(said.includes(`wrote ${writes}\n`), said);
    const [withRunner, withCommand] = said.match(/(?<=^ {2}).*/gm);
    passes(dir, withRunner, bin);
    assert.match(passes(dir, withCommand, bin), /^1 passed/m);
    fs.writeFileSync(path.join(dir, 'cli.js'), "console.log('usage: greet WHO');");
    assert.match(fails(dir, withRunner, bin), /greet WHO/);
  });
}
