// What a test file finds when it is run from another folder than its package's.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { ROOT, cleanEnv, tempDir } = require('../../helpers');

const prints = (word) => `console.log('${word}')`;

/** Runs `runScripts(params)` in p/test/a.js from `folder`, and returns each `name: output`. */
function runFrom(t, folder, params, files = {}, env = {}) {
  const dir = tempDir(t, {
    'package.json': '{}',
    'helper.js': `exports.go = (params) => require(${JSON.stringify(ROOT)}).runScripts(params);`,
    'p/package.json': '{ "bin": { "cli": "cli.js" } }',
    'p/cli.js': prints('package'),
    'p/testdata/inner.txtar': 'exec cli\nstdout .\n',
    'p/test/a.js': `require('../../helper').go({ verbose: true, ...${params} }).then(
      (all) => all.map((it) => it.name + ': ' + (it.failures[0]?.message ?? /\\[stdout\\]\\n(.*)/.exec(it.log)[1])),
      (error) => [error.message]).then((lines) => console.log(lines.join()));`,
    ...files,
  });
  for (const file of Object.keys(files)) fs.chmodSync(path.join(dir, file), 0o755);
  const options = { cwd: path.join(dir, folder), env: cleanEnv(env), encoding: 'utf8' };
  const { stdout, stderr } = spawnSync(process.execPath, [path.join(dir, 'p/test/a.js')], options);
  return stdout.trim() + stderr;
}

const OUTER = {
  'package.json': '{ "bin": { "cli": "cli.js" } }',
  'cli.js': prints('workspace'),
  'testdata/outer.txtar': 'exec cli\nstdout .\n',
};

test("what the current directory lacks comes from the test file's package", (t) => {
  for (const folder of ['.', 'p', 'p/test', 'p/testdata']) {
    for (const params of ['{}', "{ files: 'testdata/*.txtar', programs: { cli: './cli.js' } }"]) {
      assert.equal(runFrom(t, folder, params), 'inner: package', `${params} in ${folder}`);
    }
  }
});

test('what the current directory has wins, unless root says otherwise', (t) => {
  assert.equal(runFrom(t, '.', '{}', OUTER), 'outer: workspace');
  assert.equal(runFrom(t, '.', "{ programs: { cli: 'cli.js' } }", OUTER), 'outer: workspace');
  assert.equal(runFrom(t, '.', "{ root: __dirname + '/..' }", OUTER), 'inner: package');
  assert.match(runFrom(t, '.', '{ root: __filename }'), /"root": .*a\.js is not a directory/);
});

test("the program goes with the scripts' folder", (t) => {
  const files = { 'cli.js': prints('workspace') };
  assert.equal(runFrom(t, '.', "{ programs: { cli: 'cli.js' } }", files), 'inner: package');
});

test('--import resolves as an import does, and --require as require does', (t) => {
  const exports = { '.': { custom: './c.mjs', import: './i.mjs', require: './r.cjs' } };
  const files = {
    'p/node_modules/hook/package.json': JSON.stringify({ exports }),
    'p/node_modules/hook/c.mjs': prints('custom'),
    'p/node_modules/hook/i.mjs': prints('imported'),
    'p/node_modules/hook/r.cjs': prints('required'),
    'p/near.js': prints('near'),
  };
  for (const [options, says] of [
    ['--import hook', /^inner: imported$/],
    ['--import=hook -C custom', /^inner: custom$/],
    ['--require hook', /^inner: required$/],
    ['--import ./near', /^inner: near$/],
    ['--import absent', /nodeOptions": Cannot find module 'absent' from /],
  ]) {
    const params = `{ programs: { cli: { path: 'cli.js', nodeOptions: '${options}' } } }`;
    assert.match(runFrom(t, '.', params, files), says);
  }
});

test("a relative entry of the runner's PATH finds its programs", {
  skip: process.platform === 'win32',
}, (t) => {
  const files = { 'tools/cli': '#!/bin/sh\necho tool\n' };
  const env = { PATH: `./tools:${process.env.PATH}` };
  assert.equal(runFrom(t, '.', '{ programs: {} }', files, env), 'inner: tool');
  const passedOn = '{ programs: {}, env: { PATH: process.env.PATH } }';
  assert.equal(runFrom(t, '.', passedOn, files, env), 'inner: tool');
});
