// What the command does not run, or does not use, it names.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { cli, tempDir } = require('../helpers');

test('a linked folder of scripts', { skip: process.platform === 'win32' }, (t) => {
  const dir = tempDir(t, {
    'testdata/a.txtar': 'echo\n',
    'common/b.txtar': 'echo\n',
    'data/c.txt': 'text\n',
  });
  for (const name of ['common', 'data', 'testdata'])
    fs.symlinkSync(`../${name}`, `${dir}/testdata/${name}`);
  for (const operand of ['testdata', 'testdata/**/*.txtar']) {
    const { status, stdout } = cli(dir, ['-strict', operand]);
    assert.deepEqual(
      [status, stdout.match(/did not run: [^;]*/g)],
      [0, ['did not run: testdata/common/b.txtar']],
    );
  }
  for (const other of ['testdata/common', '!testdata/common'])
    assert.doesNotMatch(cli(dir, ['testdata', other]).stdout, /warning/);
});

test('a config that exports nothing', (t) => {
  const stderrWith = (config) =>
    cli(tempDir(t, { 'testscript.config.cjs': config, 'a.txtar': 'echo\n' }), ['a.txtar']).stderr;
  assert.match(
    stderrWith('module.export = { strict: true };'),
    /testscript.config.cjs exports nothing/,
  );
  assert.equal(stderrWith('module.exports = {};'), '');
});

test("the configs of a workspace's packages", (t) => {
  const pkg = (name) => ({
    [`packages/${name}/package.json`]: '{}',
    [`packages/${name}/testscript.config.cjs`]: "module.exports = { env: { V: 'set' } };",
    [`packages/${name}/testdata/${name}.txtar`]: 'echo $V\nstdout set\n',
  });
  assert.equal(cli(tempDir(t, { 'package.json': '{}', ...pkg('a') }), ['packages']).status, 0);
  const { stderr } = cli(tempDir(t, { 'package.json': '{}', ...pkg('a'), ...pkg('b') }), [
    'packages',
  ]);
  assert.match(stderr, /not using packages.a.testscript.config.cjs or packages.b/);
});

test('process.exit(0) in a command', (t) => {
  const dir = tempDir(t, {
    'testscript.config.cjs': 'module.exports = { cmds: { version: () => process.exit(0) } };',
    'a.txtar': 'echo\nversion\n',
  });
  const { status, stderr } = cli(dir, ['a.txtar']);
  assert.equal(status, 1);
  assert.match(stderr, /a.txtar:2: a command or hook called process.exit\(0\)/);
});

test('-check shows its notes only under -v', (t) => {
  const dir = tempDir(t, { 'a.txtar': 'echo\n-- f --\n' });
  assert.equal(cli(dir, ['-check', 'a.txtar']).stdout, '');
  assert.match(cli(dir, ['-check', '-v', 'a.txtar']).stdout, /note: no line names f/);
});
