// The logic for systems that the tests do not run on.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { usesColour } = require('../../build/report/style');
const { goarch, goos } = require('../../build/conditions/platform');
const { initialVariables } = require('../../build/engine/environment/initial-variables');
const { variableKey } = require('../../build/engine/environment/variables');
const { Child } = require('../../build/process/child');
const { hasNativeFormat, matchesBinfmtRule } = require('../../build/process/executable');
const { canBeWarm } = require('../../build/process/launcher');
const { candidates } = require('../../build/process/lookup');
const { windowsShims } = require('../../build/process/windows/shims');
const { typeScriptOptions } = require('../../build/process/programs');
const { spawnGroup } = require('../../build/process/spawn');
const { isBetween } = require('../../build/process/strays');
const { loadPty } = require('../../build/process/terminal/terminal');
const { wireFiles } = require('../../build/process/warm/file-wiring');
const { WarmPool } = require('../../build/process/warm/pool');
const { wireSockets } = require('../../build/process/wiring');
const { folderName } = require('../../build/suite/temp-workspace');
const { isWithin } = require('../../build/system/paths');
const { ROOT, tempDir } = require('../helpers');

test("platforms have Go's names", () => {
  assert.deepEqual(
    ['win32', 'darwin', 'sunos'].map((name) => goos(name)),
    ['windows', 'darwin', 'solaris'],
  );
  assert.deepEqual(
    ['x64', 'ia32', 'arm64', 'ppc64'].map((name) => goarch(name, true)),
    ['amd64', '386', 'arm64', 'ppc64le'],
  );
});

test('Windows finds programs by PATHEXT', () => {
  const getenv = (name) => ({ PATH: '"C:\\a b";D:\\', PATHEXT: '.EXE;.CMD' })[name];
  const tried = (program) => [...candidates(program, getenv, 'win32')];
  assert.deepEqual(tried('x'), ['C:\\a b\\x.exe', 'C:\\a b\\x.cmd', 'D:\\x.exe', 'D:\\x.cmd']);
  assert.equal(tried('x.EXE')[0], 'C:\\a b\\x.EXE');
  assert.deepEqual(tried('.\\x'), ['.\\x.exe', '.\\x.cmd']);
});

test('Windows gets its own variables, shims and folder names', () => {
  const host = { PATH: 'C:\\bin', SYSTEMROOT: 'C:\\Windows', USERNAME: 'private' };
  assert.deepEqual(Object.fromEntries(initialVariables('C:\\w', 'C:\\p', host, 'win32')), {
    ...{
      WORK: 'C:\\w',
      PATH: 'C:\\p;C:\\bin',
      USERPROFILE: '/no-home',
      TMP: 'C:\\w\\.tmp',
      TEMP: 'C:\\w\\.tmp',
    },
    ...{ devnull: 'NUL', '/': '\\', ':': ';', $: '$', SYSTEMROOT: 'C:\\Windows', exe: '.exe' },
  });
  assert.equal(variableKey('Path', 'win32'), variableKey('PATH', 'win32'));
  assert.deepEqual(
    [...windowsShims('x', ['C:\\node.exe', 'C:\\100% a.js'])],
    [['x.cmd', '@"C:\\node.exe" "C:\\100%% a.js" %*\r\n']],
  );
  assert.equal(folderName('a:b?/c.'), 'script-a_b__c_');
  assert.deepEqual(
    ['c:\\w\\..a', 'C:\\w\\..\\x', 'D:\\w'].map((file) => isWithin('C:\\w', file, path.win32)),
    [true, false, false],
  );
  assert.throws(() => loadPty('win32'), /unsupported: terminals on windows/);
  assert.deepEqual(
    [canBeWarm('win32', {}), canBeWarm('darwin', {}), canBeWarm('linux', { bun: '1' })],
    [false, true, false],
  );
});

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

test('TypeScript needs what each version of Node needs', () => {
  assert.equal(typeScriptOptions({ node: '20.19.0' }), undefined);
  assert.equal(typeScriptOptions({ node: '22.6.0' })[0], '--experimental-strip-types');
  assert.deepEqual(typeScriptOptions({ node: '24.3.0' }), []);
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

test('colour follows the terminal, NO_COLOR and FORCE_COLOR', () => {
  const cases = [
    [true, {}],
    [false, {}],
    [true, { TERM: 'dumb' }],
    [false, { FORCE_COLOR: '1' }],
    [true, { NO_COLOR: '1' }],
  ];
  assert.deepEqual(
    cases.map((args) => usesColour(...args)),
    [true, false, false, true, false],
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

test('without /proc, warm calls run on files', async (t) => {
  const dir = tempDir(t);
  const pool = new WarmPool(1);
  t.after(() => pool.close());
  const serve = [
    process.execPath,
    `${ROOT}/dist/runner.js`,
    'serve',
    'probe',
    `${ROOT}/test/programs/probe.cjs`,
  ];
  const call = async (action, input = '') => {
    const launch = { args: [action], cwd: dir, env: {} };
    const child = await Child.start(1000, (outputs) =>
      pool.call(serve, launch, wireFiles(dir, Buffer.from(input), outputs), { adopt() {} }),
    );
    await child.finish();
    return child.overflowed ?? `${child.stdout.bytes()}`;
  };
  assert.equal(await call('read-stream', 'one'), 'one');
  assert.equal(await call('read-child', 'two'), 'two');
  assert.equal(await call('calls'), '3\n');
  assert.equal(await call('big'), 'stdout');
  assert.deepEqual(fs.readdirSync(dir), []);
});
