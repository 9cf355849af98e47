// The logic for systems that the tests do not run on.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { hasNativeFormat, matchesBinfmtRule } = require('../../../build/core/process/executable');
const { isBetween } = require('../../../build/core/process/strays');
const { WITHOUT_PROC, cli, preloading, tempDir } = require('../../helpers');

test('executable formats', () => {
  const machO = Buffer.from('cffaedfe', 'hex');
  assert.deepEqual(
    [hasNativeFormat(machO, 'darwin'), hasNativeFormat(machO, 'linux')],
    [true, false],
  );
  assert.equal(hasNativeFormat(Buffer.from('#!\necho'), 'linux'), false);
  const wsl = 'enabled\ninterpreter /init\noffset 0\nmagic 4d5a\n';
  assert.deepEqual(
    ['MZ..', 'M', 'echo'].map((start) => matchesBinfmtRule(wsl, 'x', Buffer.from(start))),
    [true, false, false],
  );
  assert.equal(matchesBinfmtRule('enabled\nextension .jar\n', 'x.jar', machO), true);
});

test('process ids wrap around', () => {
  assert.deepEqual(
    [5, 10, 15, 25].map((pid) => isBetween(pid, 10, 20)),
    [false, false, true, false],
  );
  assert.deepEqual(
    [5, 15, 25].map((pid) => isBetween(pid, 20, 10)),
    [true, false, true],
  );
});

test("without /proc, a process runs on Node's own pipes", (t) => {
  const dir = tempDir(t, {
    'a.txtar': `stdin in
exec sh -c 'test -S /dev/stdout && cat && echo err >&2'
cmp stdout in
stderr '^err$'
-- in --
text
`,
  });
  const { status, stdout } = cli(dir, ['a.txtar'], preloading(t, WITHOUT_PROC));
  assert.equal(status, 0, stdout);
});
