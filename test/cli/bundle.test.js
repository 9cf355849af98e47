const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { ROOT, startNode, tempDir } = require('../helpers');

const SCRIPTS = { 'pass.txtar': 'exists .\n', 'fail.txtar': 'cmp a b\n-- a --\n1\n-- b --\n2\n' };

/** A project with a copy of the build that has never run. */
function freshInstall(t) {
  const dir = tempDir(t, SCRIPTS);
  const filter = (file) => !/\.cache$|[\\/]types$/.test(file);
  fs.cpSync(path.join(ROOT, 'dist'), path.join(dir, 'dist'), { recursive: true, filter });
  fs.copyFileSync(path.join(ROOT, 'package.json'), path.join(dir, 'package.json'));
  fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(dir, 'node_modules'));
  return dir;
}

const cachesIn = (dir) => fs.readdirSync(`${dir}/dist`).filter((name) => name.endsWith('.cache'));

test('the library exports what its source does', () => {
  const source = require('../../build');
  assert.deepEqual(Object.keys(require('testscript')).sort(), Object.keys(source).sort());
});

// One wider character doubles the text's size in memory, and slows the start by several percent.
test('the bundles are ASCII: write other characters in a regexp as escapes', () => {
  for (const name of ['index.js', 'main.js']) {
    const text = fs.readFileSync(path.join(ROOT, 'dist', name), 'utf8');
    assert.deepEqual(text.match(/.{0,30}\P{ASCII}/gu), null);
  }
});

test('a passing script of built-ins loads no dependency', async (t) => {
  const dir = freshInstall(t);
  const report = `process.on('exit', () => console.error(
    Object.keys(require.cache).filter((file) => file.includes('node_modules')).length))`;
  fs.writeFileSync(`${dir}/report.js`, report);
  // Our own names three programs, whose launchers would need quoting.
  fs.writeFileSync(`${dir}/package.json`, '{}');
  const library = "require('./dist').runScripts({ files: 'pass.txtar' })";
  for (const args of [
    ['dist/cli.js', 'pass.txtar'],
    ['-e', library],
  ]) {
    const { status, stderr } = await startNode(dir, ['-r', './report.js', ...args]).ended;
    assert.deepEqual([status, stderr], [0, '0\n']);
  }
});

test('only a run of tests fills the code cache', async (t) => {
  const dir = freshInstall(t);
  const cachesAfter = async (...args) => {
    const { status } = await startNode(dir, ['dist/cli.js', ...args]).ended;
    return [status, cachesIn(dir).length];
  };
  assert.deepEqual(await cachesAfter('-version'), [0, 0]);
  assert.deepEqual(await cachesAfter('pass.txtar'), [0, 1]);
  assert.deepEqual(await cachesAfter('fail.txtar'), [1, 1]);
});

test('a cache that was made under other V8 flags is replaced', async (t) => {
  const dir = freshInstall(t);
  const cacheAfter = async (...flags) => {
    await startNode(dir, [...flags, 'dist/cli.js', 'pass.txtar']).ended;
    return fs.readFileSync(`${dir}/dist/${cachesIn(dir)[0]}`);
  };
  const [other, usual] = [await cacheAfter('--no-lazy'), await cacheAfter()];
  assert.ok(!usual.equals(other));
  assert.ok(usual.equals(await cacheAfter()));
});
