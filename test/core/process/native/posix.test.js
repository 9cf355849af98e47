const assert = require('node:assert/strict');
const { test } = require('node:test');
const { loadLibc } = require('../../../../build/core/process/native/libc');
const { exitOf } = require('../../../../build/core/process/native/reaper');
const { cli, tempDir } = require('../../../helpers');

const onLinux = { skip: process.platform !== 'linux' };

// Only where Node starts a program does a real-time signal look like success.
const TELLS_THE_WAY = "exec sh -c 'kill -40 $$'\n";
const WITHOUT_KOFFI = `const Module = require('node:module'); const load = Module._load;
  Module._load = (name, ...rest) => load(name.includes('koffi-') ? 'not-installed' : name, ...rest);`;

function run(t, script, { way = '', hasKoffi = true } = {}) {
  const dir = tempDir(t, { 'a.txt': script, 'preload.cjs': hasKoffi ? '' : WITHOUT_KOFFI });
  const env = { TESTSCRIPT_SPAWN: way, NODE_OPTIONS: '-r ./preload.cjs' };
  return cli(dir, ['-continue', 'a.txt'], { env });
}

test('a run changes to posix_spawn once it has started a few programs', onLinux, (t) => {
  const { stdout } = run(t, TELLS_THE_WAY.repeat(12));
  const failed = new Set(Array.from(stdout.matchAll(/FAIL: a\.txt:(\d+)/g), ([, n]) => Number(n)));
  assert.deepEqual([...failed], [7, 8, 9, 10, 11, 12]);
  assert.match(stdout, /\[signal: signal 40\]/);
});

test("without koffi it stays with Node's spawn, and says nothing", onLinux, (t) => {
  const script = `${'exec true\n'.repeat(12)}pty-start a sleep 600\nexec ls -l /proc/self/fd/\n! stdout ptmx\n`;
  const { status, stdout, stderr } = run(t, script, { hasKoffi: false });
  assert.deepEqual([status, stderr], [0, ''], stdout);
});

test('asked for and missing, it fails the script, whatever its prefix', (t) => {
  const { status, stdout } = run(t, '! exec false\n', { way: 'posix', hasKoffi: false });
  assert.equal(status, 1);
  assert.match(stdout, /posix_spawn cannot be used/);
});

test('only Node on Linux uses it', () => {
  assert.throws(() => loadLibc('darwin', {}), /only by Node on Linux/);
  assert.throws(() => loadLibc('linux', { bun: '1' }), /only by Node on Linux/);
});

test('statuses of waitpid', () => {
  assert.deepEqual([0, 0xff00, 6 | 0x80, 9].map(exitOf), [
    { code: 0, signal: null },
    { code: 255, signal: null },
    { code: null, signal: 'SIGABRT' },
    { code: null, signal: 'SIGKILL' },
  ]);
});
