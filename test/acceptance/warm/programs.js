// Real programs from npm, and ways to use each. A variant's files give a folder its own settings.
const json = (value) => `${JSON.stringify(value)}\n`;
const UGLY = `const unused = "a"\nfunction greet( name ){ if(name=="") return; console.log("hello, "+name) }\ngreet( 'Ada' )\n`;

/**
 * By command:
 * - `packages`: what to install.
 * - `files(n)` and `calls(n)`: those of variant `n`. `<file` gives a call its input.
 * - `prints`: a sign that the calls do real work.
 * - `env`: variables. `$URL` is the test's server.
 * - `retires`: why it cannot keep a worker.
 * - `source`: the program, where the package is a library.
 */
const SIX = {
  semver: {
    packages: ['semver@7.8.6'],
    prints: /^1\.3\.0$/m,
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
    packages: ['js-yaml@5.6.1'],
    prints: /"two"/,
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
    packages: ['marked@18.4.2'],
    prints: /<h1>Title 1/,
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
    packages: ['prettier@3.10.3'],
    prints: /^function greet\(name\) \{$/m,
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
    packages: ['eslint@9.39.5'],
    prints: /'unused' is assigned a value/,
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
    packages: ['typescript@5.9.3'],
    prints: /error TS7006/,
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
    packages: ['json5@2.2.3'],
    retires: 'it reports bad input as an uncaught error',
    prints: /"a": 1/,
    files: (n) => ({ 'a.json5': `{a:${n},}\n` }),
    calls: (n) => [`-s ${n + 1} a.json5`, '<a.json5', '-v absent'],
  },
  terser: {
    packages: ['terser@5.51.4'],
    prints: /function greet\(\w\)/,
    files: () => ({ 'a.js': UGLY }),
    calls: (n) => [`a.js -c passes=${n + 1} -m`, '-o b.js <a.js', '--version'],
  },
  mocha: {
    packages: ['mocha@12.0.3'],
    prints: /^not ok 1 adds/m,
    files: (n) => ({
      'test/a.js': `it('adds', () => require('assert').equal(${n}, 1));\n`,
      '.mocharc.json': json({ reporter: 'tap' }),
    }),
    calls: () => ['', '--exit', '-g absent', '--version'],
  },
  stylelint: {
    packages: ['stylelint@17.16.0'],
    prints: /block-no-empty/,
    files: (n) => ({
      'a.css': 'a {}\nb { color: #ffffff; margin: 0px }\n',
      '.stylelintrc.json': json({
        rules: [
          { 'block-no-empty': true },
          { 'color-hex-length': 'short' },
          { 'length-zero-no-unit': true },
        ][n],
      }),
    }),
    calls: () => ['a.css', '--fix *.css', '--stdin-filename b.css -f json <a.css'],
  },
  'markdownlint-cli2': {
    packages: ['markdownlint-cli2@0.22.1'],
    prints: /MD041/,
    files: (n) => ({
      'a.md': '#Title\n\ntext   \n',
      'good.md': '# Title\n',
      'untitled.md': 'text\n',
      '.markdownlint.json': json({ MD009: n !== 1, MD018: n !== 2 }),
    }),
    calls: () => ['*.md', '--fix a.md', '- <good.md'],
  },
  yaml: {
    packages: ['yaml@2.9.1'],
    retires: 'it reports bad input as an uncaught error',
    prints: /"a":\[1,"two"\]/,
    files: (n) => ({ 'a.yml': `a:   [${n},   two]\n`, 'bad.yml': 'a: [\n' }),
    calls: () => ['<a.yml', '--json --single <a.yml', 'valid <bad.yml'],
  },
  ejs: {
    packages: ['ejs@7.0.2'],
    prints: /<p>1 &lt; 3/,
    files: (n) => ({ 'a.ejs': '<p><%= text %></p>\n', 'a.json': json({ text: `${n} < 3` }) }),
    calls: () => ['a.ejs -f a.json', 'a.ejs -o a.html text=given'],
  },
  lessc: {
    packages: ['less@4.9.1'],
    prints: /width: 4px/,
    files: (n) => ({
      'a.less': '@import "size";\na { b { width: (@size * 2) } }\n',
      'size.less': `@size: ${n}px;\n`,
      'bad.less': 'a { width: @absent }\n',
    }),
    calls: () => ['a.less', '--source-map a.less a.css', '--no-color bad.less'],
  },
  postcss: {
    packages: ['postcss-cli@11.0.1'],
    prints: /color: tan/,
    files: (n) => ({
      'a.css': 'a { color: red }\n',
      'postcss.config.cjs': `module.exports = { plugins: [(root) =>
        root.walkDecls((one) => { one.value = '${['blue', 'tan', 'gold'][n]}'; })] };\n`,
    }),
    calls: () => ['--no-map <a.css', 'a.css --no-map -o b.css'],
  },
  cleancss: {
    packages: ['clean-css-cli@5.6.3'],
    prints: /a,b\{margin:1px\}/,
    files: (n) => ({ 'a.css': `a { margin: ${n}px }\nb { margin: ${n}px }\n` }),
    calls: () => ['-O2 a.css', '-o b.css <a.css'],
  },
  ajv: {
    packages: ['ajv-cli@5.0.0'],
    prints: /must be <= 1/,
    files: (n) => ({ 'schema.json': json({ type: 'number', maximum: 1 }), 'a.json': json(n) }),
    calls: () => ['validate -s schema.json -d a.json', 'compile -s schema.json -o check.js'],
  },
  rimraf: {
    packages: ['rimraf@6.1.5'],
    prints: /out\/1\.tmp/,
    files: (n) => ({ [`out/${n}.tmp`]: '', 'out/kept': '', 'old/file': '' }),
    calls: () => ['-v --glob **/*.tmp', 'old'],
  },
  rollup: {
    packages: ['rollup@4.71.1'],
    prints: /const n = 1;/,
    retires: 'its parser is a native addon',
    files: (n) => ({
      'a.js': "export { n } from './b.js';\n",
      'b.js': `export const n = ${n}, unused = 0;\n`,
    }),
    calls: () => ['a.js --silent -f cjs', 'absent.js --silent'],
  },
  npm: {
    packages: ['npm@10.9.11'],
    prints: /500 Internal Server Error.*^1\.2\.3$|^1\.2\.3$.*500 Internal Server Error/ms,
    env: {
      npm_config_registry: '$URL',
      npm_config_update_notifier: 'false',
      npm_config_audit: 'false',
      npm_config_fund: 'false',
      npm_config_fetch_retries: '0',
      npm_config_logs_max: '0',
      npm_config_cache: '$WORK/cache',
      npm_config_userconfig: '$WORK/user.npmrc',
      npm_config_globalconfig: '$WORK/global.npmrc',
    },
    files: (n) => ({
      'package.json': json({ name: 'a', version: `${n}.0.0`, scripts: { end: `exit ${n}` } }),
    }),
    calls: (n) =>
      [
        ['view served version', 'view 500', 'pkg set description=set', 'run end'],
        ['run end', 'version minor --no-git-tag-version'],
        ['pack --silent', 'ls --json'],
      ][n],
  },
  'wait-on': {
    packages: ['wait-on@9.5.1'],
    prints: /Timed out waiting for: \S+500/,
    retires: 'it exits while a check is under way',
    files: () => ({}),
    calls: (n) =>
      [['-t 30000 -i 60000 $URL/200', '-t 2000 -i 60000 $URL/500'], ['keep', '-r absent'], []][n],
  },
};

/** A health check. `request` is an expression that gets `url` and gives its status and text. */
const client = (packages, imports, request) => ({
  packages,
  prints: /^500 answer 500$/m,
  source: `${imports}
    const url = process.argv[2];
    const [status, text] = await ${request};
    console.log(status, text);
    process.exitCode = status === 200 ? 0 : 1;\n`,
  files: () => ({}),
  calls: (n) => [['$URL/200', '$URL/500'], ['$NAMED_URL/500', '$NAMED_URL/302'], []][n],
});

const FETCH = 'fetch(url).then(async (answer) => [answer.status, await answer.text()])';

const CLIENTS = {
  axios: client(
    ['axios@1.22.0'],
    "import axios from 'axios';",
    'axios(url, { validateStatus: null }).then(({ status, data }) => [status, data])',
  ),
  got: {
    ...client(
      ['got@14.6.6'],
      "import got from 'got';",
      `got(url, { throwHttpErrors: false, retry: { limit: 0 } })
      .then(({ statusCode, body }) => [statusCode, body])`,
    ),
    retires: 'its HTTP/2 wrapper makes a TLS socket as it loads',
  },
  'node-fetch': client(['node-fetch@3.3.2'], "import fetch from 'node-fetch';", FETCH),
  undici: client(['undici@7.30.5'], "import { fetch } from 'undici';", FETCH),
  fetch: client([], '', FETCH),
};

module.exports = { CLIENTS, OTHERS, SIX, UGLY, json };
