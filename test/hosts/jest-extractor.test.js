const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { extract, getCacheKey } = require('testscript/jest');
const { tempDir } = require('../helpers');

const INPUTS = ['bin/cli.js', 'package.json', 'testdata/a.txtar'];
const OTHERS = [
  '.git/HEAD',
  'coverage/a.js',
  'node_modules/a.js',
  'target/CACHEDIR.TAG',
  'a.test.js',
];
const project = (t) => tempDir(t, Object.fromEntries([...INPUTS, ...OTHERS].map((it) => [it, ''])));

test("only a file that imports testscript depends on its package's files", (t) => {
  const dir = project(t);
  const found = (...imports) => [...extract('', path.join(dir, 'bin/b.test.js'), () => imports)];
  assert.deepEqual(found('testscript/txtar'), ['testscript/txtar']);
  assert.deepEqual(found('testscript'), ['testscript', ...INPUTS.map((it) => path.join(dir, it))]);
});

test('the cache key changes with a new file, and not with an edit', (t) => {
  const dir = project(t);
  t.mock.method(process, 'cwd', () => dir);
  const key = getCacheKey();
  fs.writeFileSync(path.join(dir, 'testdata/a.txtar'), 'stop\n');
  assert.equal(getCacheKey(), key);
  fs.writeFileSync(path.join(dir, 'testdata/b.txtar'), '');
  assert.notEqual(getCacheKey(), key);
});
