// The README's examples as a reader would save and run them, with no Unix tools at hand.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { CLI, ROOT, cleanEnv } = require('../helpers');

const MODULES = path.join(ROOT, 'node_modules');
const readme = fs.readFileSync(path.join(MODULES, 'testscript', 'README.md'), 'utf8');

const files = {};
for (const { index, 1: info, 2: text } of readme.matchAll(/^```(.+)\n([\s\S]*?)^```$/gm)) {
  const name = info === 'txtar' ? `testdata/at-${index}.txtar` : /\bfile=(\S+)/.exec(info)?.[1];
  if (name) files[name] = text;
}
const isScript = (name) => name.startsWith('testdata/');
// The first one, the project's, and the one that -init writes.
const COUNT = 3;

/** Follows the README in a new project, which finds the installed packages above it. */
function project(t, manifest) {
  const cwd = fs.mkdtempSync(path.join(ROOT, 'readme José-'));
  t.after(() => fs.rmSync(cwd, { recursive: true, force: true }));
  const save = (name, text = files[name]) => {
    fs.mkdirSync(path.dirname(path.join(cwd, name)), { recursive: true });
    fs.writeFileSync(path.join(cwd, name), text);
  };
  const node = (...args) => {
    const options = { cwd, env: cleanEnv({ NO_COLOR: '1' }), encoding: 'utf8' };
    const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
    assert.equal(status, 0, stdout + stderr);
    return stdout + stderr;
  };
  for (const name of Object.keys(files)) if (!isScript(name)) save(name);
  save('package.json', JSON.stringify({ ...JSON.parse(files['package.json']), ...manifest }));
  assert.match(node(CLI, '-init'), /^wrote test[/\\]testscript\.test\.js$/m);
  for (const name of Object.keys(files)) if (isScript(name)) save(name);
  return node;
}

test('under the command and node:test', (t) => {
  const node = project(t, { scripts: { test: 'node --test' } });
  assert.match(node(CLI, '-strict', 'testdata'), new RegExp(`^${COUNT} passed, 0 failed`, 'm'));
  const tap = node('--test', '--test-reporter=tap', 'test/testscript.test.js');
  assert.match(tap, new RegExp(`^# pass ${COUNT}$`, 'm'));
});

test('under Jest', (t) => {
  const node = project(t, { scripts: { test: 'jest' }, devDependencies: { jest: '*' } });
  const output = node(path.join(MODULES, 'jest/bin/jest.js'), '--no-watchman');
  assert.match(output, new RegExp(`^Tests: +${COUNT} passed, ${COUNT} total`, 'm'));
});
