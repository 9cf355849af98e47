const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { SIZE_LIMIT, openSource } = require('../../build/core/files/source-file');
const { tempDir } = require('../helpers');

test('no update passes the size limit, counted as the file is saved', (t) => {
  const saved = Buffer.from('\ufeffold\n', 'utf16le');
  const file = `${tempDir(t, { script: saved })}/script`;
  const half = Buffer.alloc(SIZE_LIMIT / 2, 'x');
  assert.throws(
    () => openSource(file, 'script').save(half),
    /script would pass the limit of 64 MiB/,
  );
  assert.deepEqual(fs.readFileSync(file), saved);
});

test('a read-only script is left alone, whoever asks', (t) => {
  const file = `${tempDir(t, { script: 'old\n' })}/script`;
  fs.chmodSync(file, 0o444);
  assert.throws(() => openSource(file, 'script').save(Buffer.from('new\n')), /permission denied/);
  assert.equal(fs.readFileSync(file, 'utf8'), 'old\n');
});
