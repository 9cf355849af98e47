const assert = require('node:assert/strict');
const { test } = require('node:test');
const path = require('node:path');
const { initialVariables } = require('../../../build/core/state/variables');
const { variableKey } = require('../../../build/core/state/variables');
const { candidates } = require('../../../build/core/process/executable');
const { windowsShims } = require('../../../build/core/process/windows/shims');
const { loadPty } = require('../../../build/features/terminal/binary');
const { isWithin } = require('../../../build/util/paths');
const { interpreterOf } = require('../../../build/core/process/windows/command');
const { hostVariable } = require('../../../build/util/host');
const { withNullDevice } = require('../../../build/util/paths');
const { mayBeHeld } = require('../../../build/util/remove-tree');
const { tempDir } = require('../../helpers');

test('Windows finds programs by PATHEXT', () => {
  const getenv = (name) => ({ PATH: '"C:\\a b";D:\\', PATHEXT: '.EXE;.CMD' })[name];
  const tried = (program) => [...candidates(program, getenv, 'win32')];
  assert.deepEqual(tried('x'), ['C:\\a b\\x.exe', 'C:\\a b\\x.cmd', 'D:\\x.exe', 'D:\\x.cmd']);
  assert.equal(tried('x.EXE')[0], 'C:\\a b\\x.EXE');
  assert.deepEqual(tried('.\\x'), ['.\\x.exe', '.\\x.cmd']);
});

test('Windows gets its own variables and paths', () => {
  const host = { Path: 'C:\\bin', SystemRoot: 'C:\\Windows', USERNAME: 'private' };
  assert.deepEqual(Object.fromEntries(initialVariables('C:\\w', 'C:\\p', host, 'win32')), {
    ...{
      WORK: 'C:\\w',
      PATH: 'C:\\p;C:\\bin',
      USERPROFILE: '/no-home',
      TMP: 'C:\\w\\.tmp',
      TEMP: 'C:\\w\\.tmp',
    },
    ...{
      devnull: '\\\\.\\NUL',
      '/': '\\',
      ':': ';',
      $: '$',
      SYSTEMROOT: 'C:\\Windows',
      exe: '.exe',
    },
  });
  assert.equal(variableKey('Path', 'win32'), variableKey('PATH', 'win32'));
  assert.deepEqual(
    ['c:\\w\\..a', 'C:\\w\\..\\x', 'D:\\w'].map((file) => isWithin('C:\\w', file, path.win32)),
    [true, false, false],
  );
  assert.throws(() => loadPty('win32'), /unsupported: terminals on windows/);
});

test('a program has a shim for cmd, for NAME.exe and for sh', () => {
  const batch = '@"C:\\node.exe" "--title=""a""" "C:\\\\" "C:\\100%% it\'s.js" %*\r\n';
  const command = ['C:\\node.exe', '--title="a"', 'C:\\', "C:\\100% it's.js"];
  assert.deepEqual(Object.fromEntries(windowsShims('x', command)), {
    'x.cmd': batch,
    'x.exe.cmd': batch,
    x: `#!/bin/sh\nexec C\\:/node.exe '--title="a"' 'C:\\' "C:\\\\100% it's.js" "$@"\n`,
  });
  assert.deepEqual([...windowsShims('x.exe', command).keys()], ['x.exe.cmd']);
});

test('a batch shim is ASCII, whatever the path', () => {
  const shims = windowsShims('x', ['C:\\José\\node.exe', 'C:\\José\\日本語.js']);
  assert.match(shims.get('x.cmd'), /^[ -~\r\n]+$/);
  const spellings = [...shims.keys()].filter((name) => shims.get(name) === '');
  assert.deepEqual(spellings.map(path.extname), ['.é', '.日本語']);
});

test('a #! line gives a bare name and its options', (t) => {
  const lines = ['#!/bin/sh -e\r\n', '#! /usr/bin/env python3\n', '#!/bin/env -S a -b c\n', 'MZ'];
  const dir = tempDir(t, { ...lines });
  assert.deepEqual(
    lines.map((_, index) => interpreterOf(path.join(dir, String(index)))),
    [['sh', '-e'], ['python3'], ['a', '-b', 'c'], undefined],
  );
});

test('only on Windows is NUL a device, Path the PATH, and a refusal to remove worth a retry', () => {
  const on = (platform) => [
    ['w/nul', 'w\\NUL', 'w/annul'].map((file) => withNullDevice(file, platform) !== file),
    hostVariable('PATH', { Path: 'bin' }, platform),
    ['EBUSY', 'EPERM', 'ENOTEMPTY', 'EIO'].filter((code) => mayBeHeld({ code }, platform)),
  ];
  assert.deepEqual(on('win32'), [[true, true, false], 'bin', ['EBUSY', 'EPERM', 'ENOTEMPTY']]);
  assert.deepEqual(on('linux'), [[false, false, false], undefined, []]);
});
