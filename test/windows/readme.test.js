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
// The first script, and the project's.
const COUNT = 2;
const TEST_FILE = 'test/cli.test.mjs';

/** Follows the README in a new project, which finds the installed packages above it. */
function project(t) {
  const cwd = fs.mkdtempSync(path.join(ROOT, 'readme José-'));
  t.after(() => fs.rmSync(cwd, { recursive: true, force: true }));
  const save = (name, text) => {
    fs.mkdirSync(path.dirname(path.join(cwd, name)), { recursive: true });
    fs.writeFileSync(path.join(cwd, name), text);
  };
  const node = (args, env) => {
    const options = { cwd, env: cleanEnv({ NO_COLOR: '1', ...env }), encoding: 'utf8' };
    const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
    assert.equal(status, 0, stdout + stderr);
    return stdout + stderr;
  };
  for (const [name, text] of Object.entries(files)) save(name, text);
  node(['--test', TEST_FILE], { TESTSCRIPT_UPDATE: '1' });
  return { node, save };
}

test('under node:test and the command', (t) => {
  const { node } = project(t);
  const tap = node(['--test', '--test-reporter=tap', TEST_FILE]);
  assert.match(tap, new RegExp(`^# pass ${COUNT}$`, 'm'));
  assert.match(node([CLI, '-init']), /^wrote testdata[/\\]help\.txtar$/m);
  assert.match(node([CLI, '-strict', 'testdata', '!hello.txtar']), /^2 passed, 0 failed/m);
});

test('under Jest', (t) => {
  const { node, save } = project(t);
  save('jest.config.json', '{ "testMatch": ["**/*.test.mjs"], "transform": {} }');
  const jest = path.join(MODULES, 'jest/bin/jest.js');
  const output = node(['--experimental-vm-modules', jest, '--no-watchman']);
  assert.match(output, new RegExp(`^Tests: +${COUNT} passed, ${COUNT} total`, 'm'));
});
