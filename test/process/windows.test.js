const assert = require('node:assert/strict');
const { test } = require('node:test');
const path = require('node:path');
const { initialVariables } = require('../../build/engine/environment/initial-variables');
const { variableKey } = require('../../build/engine/environment/variables');
const { candidates } = require('../../build/process/lookup');
const { windowsShims } = require('../../build/process/windows/shims');
const { loadPty } = require('../../build/process/terminal/terminal');
const { folderName } = require('../../build/suite/temp-workspace');
const { isWithin } = require('../../build/system/paths');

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
});
