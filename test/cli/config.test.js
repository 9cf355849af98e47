// Where the command finds its config, and where that config's paths start.
const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { cli, tempDir } = require('../helpers');

const PACKAGE = {
  'p/package.json': '{}',
  'p/src/deep/cli.js': "console.log('hi')",
  'p/seed/file': '',
  'p/scripts/a.txtar': 'cli\nstdout hi\nexists file\n',
  'p/scripts/slow/b.txtar': 'exists nothing\n',
  'p/testscript.config.js': `module.exports = {
    files: ['scripts/**/*.txtar', '!scripts/slow'], fixtures: 'seed', programs: { cli: 'src/deep/cli.js' } };`,
};

function run(dir, folder, ...args) {
  const { status, stdout, stderr } = cli(path.join(dir, folder), args);
  return `${status} ${stdout}${stderr}`;
}

test('the config serves from every folder of its package', (t) => {
  const dir = tempDir(t, { ...PACKAGE, 'p/src/seed/decoy': '' });
  for (const folder of ['p', 'p/src', 'p/src/deep', 'p/scripts', 'p/scripts/slow']) {
    assert.match(run(dir, folder), /^0 PASS a .*\n\n1 passed/, folder);
  }
  assert.match(run(dir, 'p/scripts', 'a.txtar'), /^0 PASS a/);
  assert.equal(run(dir, 'p/src', '-list'), `0 ${path.join('../scripts/a.txtar')}\n`);
});

test("from outside, the config is that of the scripts' package", (t) => {
  const dir = tempDir(t, {
    ...PACKAGE,
    'package.json': '{}',
    'q/package.json': '{}',
    'q/c.txtar': 'exists .\n',
  });
  assert.match(run(dir, '.', 'p/scripts/a.txtar'), /^0 PASS a/);
  assert.match(run(dir, '.', 'p/scripts/a.txtar', 'q'), /^1 .*not using p.testscript\.config\.js/s);
  assert.match(run(dir, '.', '-config', 'p/testscript.config.js'), /^0 PASS a/);
});

test("the search ends at the package's root, or else the repository's", (t) => {
  const files = {
    'testscript.config.js': 'throw new Error("loaded")',
    'p/sub/a.txtar': 'exists .\n',
  };
  for (const [marker, says] of [
    ['p/package.json', /^0 /],
    ['p/.git', /^0 /],
    ['unrelated', /^0 /],
    ['package.json', /^2 .*loaded/],
    ['.git', /^2 .*loaded/],
  ]) {
    assert.match(run(tempDir(t, { ...files, [marker]: '{}' }), 'p/sub', 'a.txtar'), says, marker);
  }
});

test("with no scripts named, the nearer testdata runs, or else the package's", (t) => {
  const files = {
    'package.json': '{}',
    'testdata/outer.txtar': 'exists .\n',
    'has/testdata/inner.txtar': 'exists .\n',
    'lacks/file': '',
  };
  for (const config of [{}, { 'testscript.config.js': 'module.exports = {};' }]) {
    const dir = tempDir(t, { ...files, ...config });
    assert.match(run(dir, 'has'), /^0 PASS inner/);
    assert.match(run(dir, 'lacks'), /^0 PASS outer/);
  }
});

test('the paths of a config that -config names start at the current directory first', (t) => {
  const dir = tempDir(t, {
    'ci/config.js': "module.exports = { dir: 'scripts' };",
    'ci/scripts/beside.txtar': 'exists .\n',
    'scripts/here.txtar': 'exists .\n',
  });
  assert.match(run(dir, '.', '-config', 'ci/config.js'), /^0 PASS here/);
});

test('a TypeScript config is never passed over in silence', (t) => {
  const files = {
    'testscript.config.mts': 'export default { timeot: 1 as number };',
    'a.txtar': 'exists .\n',
  };
  assert.match(run(tempDir(t, files), '.', 'a.txtar'), /^2 .*config\.mts.*(timeot|install tsx)/);
  const both = tempDir(t, { ...files, 'testscript.config.js': 'module.exports = {};' });
  assert.match(run(both, '.', 'a.txtar'), /^0 .*using testscript\.config\.js, not \S+\.mts/s);
});

test("with another tool's dialect, a folder stands for that tool's pages", (t) => {
  const page = '```console\n$ true\n```\n';
  const names = ['t/a.tryscript.md', 't/deep/b.spec.md', 't/c.md', 'dist/d.tryscript.md'];
  const dir = tempDir(t, {
    ...Object.fromEntries(names.map((name) => [name, page])),
    't/e.txtar': '',
  });
  for (const args of [[], ['t']]) {
    assert.match(run(dir, '.', '-list', '-dialect=tryscript', ...args), /^0 t.a\.tryscript\.md\n$/);
    assert.match(
      run(dir, '.', '-list', '-dialect=mdspec', ...args),
      /^0 t.deep.b\.spec\.md\S*\s*\S*$/,
    );
  }
  assert.match(run(dir, 'dist', '-dialect=mdspec'), /^2 .*no \*\.spec\.md files found below \./);
});
