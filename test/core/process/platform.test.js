// The logic for systems that the tests do not run on.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Child } = require('../../../build/core/process/child');
const { hasNativeFormat, matchesBinfmtRule } = require('../../../build/core/process/executable');
const { spawnGroup } = require('../../../build/core/process/spawn');
const { isBetween } = require('../../../build/core/process/strays');
const { wireSockets } = require('../../../build/core/process/wiring');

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

test("without /proc, a process runs on Node's own pipes", async () => {
  const child = await Child.start(100, async (outputs) => {
    const wiring = wireSockets(Buffer.from('in'), outputs);
    const spawned = await spawnGroup('/bin/sh', ['-c', 'cat; echo err >&2'], {
      stdio: wiring.stdio,
    });
    return { exited: spawned.group.exited, drained: wiring.handOver(spawned) };
  });
  assert.equal((await child.finish()).code, 0);
  assert.deepEqual([`${child.stdout.bytes()}`, `${child.stderr.bytes()}`], ['in', 'err\n']);
});
