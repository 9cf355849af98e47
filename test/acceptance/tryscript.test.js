const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { test } = require('node:test');
const { ROOT, cleanEnv, cli } = require('../helpers');

const PAGE = 'testdata/markdown/both.tryscript.md';

test('a page written for tryscript passes under tryscript', () => {
  const tryscript = path.join(ROOT, 'node_modules', '.bin', 'tryscript');
  const options = { cwd: ROOT, env: cleanEnv({ NO_COLOR: '1' }), encoding: 'utf8' };
  const { status, stdout, stderr } = spawnSync(tryscript, ['run', PAGE], options);
  assert.equal(status, 0, stdout + stderr);
  assert.match(stdout + stderr, /^7 passed/m);
});

test('the same page passes under testscript', () => {
  const { status, stdout, stderr } = cli(ROOT, ['-v', PAGE]);
  assert.equal(status, 0, stdout + stderr);
  assert.match(stdout + stderr, /HELLO FROM BIN/);
});

test("tryscript gives the dialect's corner cases the verdicts in their headings", () => {
  const tryscript = path.join(ROOT, 'node_modules', '.bin', 'tryscript');
  const page = 'test/features/markdown/dialects/corners.tryscript.md';
  const options = {
    cwd: ROOT,
    env: cleanEnv({ NO_COLOR: '1', INHERITED: 'yes' }),
    encoding: 'utf8',
  };
  const { stdout, stderr } = spawnSync(tryscript, ['run', page], options);
  const verdicts = (stdout + stderr).match(/^ +[✓✗] .*/gm);
  assert.equal(verdicts.length, 43);
  assert.deepEqual(
    verdicts.filter((line) => line.includes('✗') !== line.includes('fails: ')),
    [],
  );
});
