const assert = require('node:assert/strict');
const { test } = require('node:test');
const { isMusl } = require('../../../build/features/terminal/binary');

const mapping = (...files) =>
  files.map((file) => `7f00-7f01 r-xp 00000000 fe:00 42       ${file}\n`).join('');

test("the C library is told by the process's own mappings", () => {
  for (const library of [
    '/lib/ld-musl-x86_64.so.1',
    '/lib/ld-musl-aarch64.so.1',
    '/usr/lib/x86_64-linux-musl/libc.so',
  ]) {
    assert.equal(isMusl(mapping('/usr/local/bin/node', library, '[stack]')), true, library);
  }
  const addon = '/home/musl/node_modules/linux-x64-musl/a.node';
  assert.equal(isMusl(mapping('/usr/lib/x86_64-linux-gnu/libc.so.6', addon)), false);
});
