const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { test } = require('node:test');
const { ROOT, tempDir } = require('../helpers');

const ARCHIVE = '-- a --\né\n-- b --\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

function extract(dir, args, input) {
  return spawnSync(process.execPath, [`${ROOT}/dist/txtar-x.js`, ...args], {
    cwd: dir,
    input,
    encoding: 'utf8',
  });
}

test('txtar-x reads a byte-order mark and UTF-16, from a file or a pipe', (t) => {
  const marked = `\ufeff${ARCHIVE}`;
  for (const saved of [Buffer.from(marked), utf16(marked), utf16(marked).swap16()]) {
    const dir = tempDir(t, { saved });
    extract(dir, ['-C', 'file', 'saved']);
    extract(dir, ['-C', 'pipe'], saved);
    for (const out of ['file', 'pipe'])
      assert.equal(fs.readFileSync(`${dir}/${out}/a`, 'utf8'), 'é\n');
  }
});

test('txtar-x refuses what it cannot read for sure', (t) => {
  const dir = tempDir(t);
  for (const [saved, cause] of [
    [utf16(ARCHIVE), /UTF-16/],
    [ARCHIVE.replaceAll('\n', '\r'), /CR alone/],
  ]) {
    const { status, stderr } = extract(dir, [], saved);
    assert.equal(status, 1);
    assert.match(stderr, cause);
  }
});
