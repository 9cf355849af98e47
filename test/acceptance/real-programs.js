// Real programs from npm, and ways to use each. A variant's files give a folder its own settings.
const json = (value) => `${JSON.stringify(value)}\n`;
const UGLY = `const unused = "a"\nfunction greet( name ){ if(name=="") return; console.log("hello, "+name) }\ngreet( 'Ada' )\n`;

/** By command: its package, the files of variant `n`, and calls. `<file` gives a call its input. */
const SIX = {
  semver: {
    package: 'semver@7',
    files: () => ({}),
    calls: (n) => [
      `1.${n}.3 2.0.0 -r ^${n}`,
      `-i ${['major', 'minor', 'prerelease'][n]} 1.2.3`,
      `-c v${n}`,
      'bad',
      '--help',
    ],
  },
  'js-yaml': {
    package: 'js-yaml@5',
    files: (n) => ({
      'a.yml': `a: &x [${n}, two]\nb: *x\n`,
      'a.json': json({ n }),
      'bad.yml': 'a: [\n',
    }),
    calls: () => [
      'a.yml',
      'a.json',
      '-c bad.yml',
      '<a.yml',
      'absent.yml',
      '--version',
      '--nonsense',
    ],
  },
  marked: {
    package: 'marked@18',
    files: (n) => ({
      'a.md': `# Title ${n}\n\none\ntwo ~~three~~\n\n|a|\n|-|\n|b|\n`,
      'marked.json': json({ breaks: n === 1, gfm: n !== 2 }),
    }),
    calls: () => [
      '-i a.md',
      '-c marked.json -i a.md',
      '--no-gfm -i a.md -o out.html',
      '<a.md',
      '--tokens -s hi',
      '-i absent.md',
    ],
  },
  prettier: {
    package: 'prettier@3',
    files: (n) => ({
      'a.js': UGLY,
      'b.css': 'a{color:red}\n',
      'bad.js': 'let let let\n',
      ...[
        {},
        { '.prettierrc': json({ semi: false }) },
        { 'prettier.config.mjs': 'export default { tabWidth: 8 };\n' },
      ][n],
    }),
    calls: () => [
      'a.js',
      '--check a.js b.css',
      '--write --log-level=warn b.css',
      '--stdin-filepath x.js <a.js',
      'bad.js',
    ],
  },
  eslint: {
    package: 'eslint@9',
    files: (n) => ({
      'a.js': UGLY,
      [`eslint.config.${n === 1 ? 'mjs' : 'cjs'}`]: `${n === 1 ? 'export default' : 'module.exports ='} [{ rules: { '${['semi', 'eqeqeq', 'no-unused-vars'][n]}': 2 } }];\n`,
    }),
    calls: () => [
      'a.js',
      '--fix a.js',
      '--stdin -f json <a.js',
      '--rule quotes:1 a.js',
      'absent.js',
    ],
  },
  tsc: {
    package: 'typescript@5',
    files: (n) => ({
      'a.ts': 'export const twice = (x) => x * 2;\nexport class A { b = 1; }\n',
      'tsconfig.json': json({
        compilerOptions: {
          strict: n === 1,
          target: ['es5', 'es2017', 'es2022'][n],
          lib: ['es5'],
          types: [],
          skipLibCheck: true,
        },
      }),
    }),
    calls: () => ['--version', '-p .', '--showConfig', '--nonsense'],
  },
};

const OTHERS = {
  json5: {
    package: 'json5@2',
    files: (n) => ({ 'a.json5': `{a:${n},}\n` }),
    calls: (n) => [`-s ${n + 1} a.json5`, '<a.json5', '-v absent'],
  },
  terser: {
    package: 'terser@5',
    files: () => ({ 'a.js': UGLY }),
    calls: (n) => [`a.js -c passes=${n + 1} -m`, '-o b.js <a.js', '--version'],
  },
  mocha: {
    package: 'mocha@12',
    files: (n) => ({
      'test/a.js': `it('adds', () => require('assert').equal(${n}, 1));\n`,
      '.mocharc.json': json({ reporter: 'tap' }),
    }),
    calls: () => ['', '--exit', '-g absent', '--version'],
  },
};

module.exports = { OTHERS, SIX, UGLY };
