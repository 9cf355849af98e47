// TypeScript programs and configs, under each loader and each Node.
const assert = require('node:assert/strict');
const path = require('node:path');
const { describe, test } = require('node:test');
const { PACKAGES } = require('../hosts/runners');
const { install, pack } = require('./install');
const { expectStatus, passes, project } = require('./projects');

const LOADERS = ['tsx@4.23.16', 'jiti@2.7.0', 'ts-node@10.9.2', 'typescript@5.9.3'];

const tarball = pack();

const sources = (type) => ({
  'package.json': JSON.stringify({ type, bin: { found: 'src/cli.ts' } }),
  'tsconfig.json': JSON.stringify({
    compilerOptions: { baseUrl: '.', paths: { '@/*': ['src/*'] }, jsx: 'react' },
  }),
  'src/view.tsx': `const React = { createElement: (tag: string, _: null, text: string) => tag + ':' + text };
    export const view = (name: string) => <b>{name}</b>;`,
  'src/name.ts': "export enum Name { Ada = 'Ada' }",
  'src/cli.ts': "import { view } from '@/view'; console.log(view(process.argv[2]));",
  'src/warm.ts': `import { view } from '@/view';
    export function main([name]: string[]) { console.log(view(name)); }`,
});

const typedConfig = (rest) => `import { Name } from '@/name';
  const NAME: string = Name.Ada;
  export default { setup: (env: any) => env.setenv('NAME', NAME), ${rest} };`;

const CALLS = "cli $NAME\nstdout '^b:Ada$'\nexec sh -c 'cli Bo'\nstdout '^b:Bo$'\n! stderr .\n";

for (const major of [20, 22, 24]) {
  const installed = install([...PACKAGES[`node${major}`], ...LOADERS], { from: tarball });
  describe(`Node ${major}`, () => {
    const make = (t, packages, files) => {
      const dir = project(t, installed, ['node', ...packages], files);
      return { dir, bin: [path.join(dir, 'node_modules', '.bin')] };
    };

    for (const [loader, specifier] of [
      ['tsx', 'tsx'],
      ['jiti', 'jiti/register'],
    ]) {
      for (const [type, extension] of [
        ['commonjs', 'ts'],
        ['module', 'ts'],
        ['commonjs', 'mts'],
      ]) {
        test(`${loader} runs a ${type} program and a .${extension} config with their tsconfig.json`, (t) => {
          const programs = `programs: { cli: { path: 'src/cli.ts', nodeOptions: '--import ${specifier}' } }`;
          const { dir, bin } = make(t, [loader], {
            ...sources(type),
            [`testscript.config.${extension}`]: typedConfig(programs),
            'testdata/a.txtar': CALLS,
          });
          assert.match(passes(path.join(dir, 'src'), 'testscript', bin), /^1 passed/m);
        });
      }

      test(`${loader} is used for a bin that Node cannot run`, (t) => {
        const { dir, bin } = make(t, [loader], {
          ...sources('module'),
          'testdata/a.txtar': "found Ada\nstdout '^b:Ada$'\n",
        });
        passes(dir, 'testscript testdata', bin);
        passes(dir, 'testscript -warm testdata', bin);
      });
    }

    test('a warm program has its tsconfig.json too', (t) => {
      const programs = "programs: { cli: { path: 'src/warm.ts', warm: true } }";
      const { dir, bin } = make(t, ['tsx'], {
        ...sources('module'),
        'testscript.config.ts': typedConfig(programs),
        'testdata/a.txtar': CALLS,
      });
      passes(dir, 'testscript testdata', bin);
    });

    test('ts-node runs a program with its tsconfig.json', (t) => {
      const cli = { path: 'src/cli.ts', nodeOptions: '--require ts-node/register/transpile-only' };
      const { dir, bin } = make(t, ['ts-node', 'typescript'], {
        ...sources('commonjs'),
        'tsconfig.json': '{ "compilerOptions": { "jsx": "react", "module": "commonjs" } }',
        'src/cli.ts': sources()['src/cli.ts'].replace('@/', './'),
        'testscript.config.js': `module.exports = ${JSON.stringify({ programs: { cli }, env: { NAME: 'Ada' } })};`,
        'testdata/a.txtar': CALLS,
      });
      passes(dir, 'testscript testdata', bin);
    });

    const simple = (type) => ({
      'package.json': JSON.stringify({ type }),
      'testscript.config.ts': "const A: string = 'typed'; export default { env: { A } };",
      'testdata/a.txtar': 'echo $A\nstdout typed\n',
    });

    for (const type of [undefined, 'commonjs', 'module']) {
      test(`ts-node loads the config of a package of type ${type}`, (t) => {
        const { dir, bin } = make(t, ['ts-node', 'typescript'], simple(type));
        passes(dir, 'testscript testdata', bin);
      });

      test(`with no loader, Node loads the config of a package of type ${type}, or that is said`, (t) => {
        const { dir, bin } = make(t, [], simple(type));
        const forNode22 = type === 'commonjs' ? /name it \.mts/ : undefined;
        const refusal = major === 20 ? /config\.ts: Node 20\S+ cannot run.*tsx or jiti/ : forNode22;
        const output = expectStatus(refusal ? 2 : 0, dir, 'testscript testdata', bin);
        assert.match(output, refusal ?? /^PASS a/);
      });
    }
  });
}

test('Bun runs a program and a config with their tsconfig.json', (t) => {
  const dir = project(t, install(PACKAGES.bun, { from: tarball }), ['bun'], {
    ...sources('module'),
    'testscript.config.ts': typedConfig("programs: { cli: 'src/cli.ts' }"),
    'testdata/a.txtar': CALLS,
  });
  passes(dir, 'node_modules/.bin/bun node_modules/.bin/testscript testdata');
});
