const assert = require('node:assert/strict');
const { test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { parseLimit } = require('../../../build/core/process/descriptors');
const { isProgramsFailure } = require('../../../build/core/process/start-failure');
const { Turns } = require('../../../build/core/process/turns');
const { OsError } = require('../../../build/util/os-error');

test('half of the descriptors are kept for the eldest script', async () => {
  const descriptors = { spare: 100 };
  const turns = new Turns(descriptors);
  const [eldest, younger, started] = [{}, {}, []];
  const start = (script, name, signal) =>
    turns.take(script, async () => started.push(name), signal);
  await start(eldest, 'first');
  descriptors.spare = 50;
  const waiting = start(younger, 'younger');
  await start(eldest, 'second');
  await assert.rejects(start({}, 'aborted', AbortSignal.abort(new Error('enough'))), /enough/);
  await sleep(30);
  assert.deepEqual(started, ['first', 'second']);
  turns.leave(eldest);
  await waiting;
  assert.equal(started.at(-1), 'younger');
});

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
