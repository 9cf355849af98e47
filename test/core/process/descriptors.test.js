const assert = require('node:assert/strict');
const { test } = require('node:test');
const { parseLimit } = require('../../../build/core/process/descriptors');
const { isProgramsFailure } = require('../../../build/core/process/descriptors');
const { OsError } = require('../../../build/util/os-error');

test('the limit on open files', () => {
  const limits = (soft) => `Max processes  5  5\nMax open files   ${soft}   4096   files\n`;
  assert.deepEqual([256, 1048576, 'unlimited'].map(limits).map(parseLimit), [
    256,
    Infinity,
    Infinity,
  ]);
});

test("a shortage is not a program's own failure", () => {
  const codes = ['ENOENT', 'EACCES', 'ENOEXEC', 'E2BIG', 'EMFILE', 'ENFILE', 'EAGAIN', 'ENOMEM'];
  const isOwn = (code) => isProgramsFailure(new OsError('fork/exec', 'x', { code }));
  assert.deepEqual(codes.filter(isOwn), ['ENOENT', 'EACCES', 'ENOEXEC', 'E2BIG']);
  assert.equal(isProgramsFailure(new OsError('open', '/proc/1/fd/3', { code: 'EACCES' })), false);
});
