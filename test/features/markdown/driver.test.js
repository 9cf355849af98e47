const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const {
  driverArguments,
  reportMark,
  request,
} = require('../../../build/features/markdown/shell/driver');
const { findShell } = require('../../../build/features/markdown/shell/find-shell');
const { ReportReader } = require('../../../build/features/markdown/shell/report-reader');
const { Capture } = require('../../../build/core/process/capture');
const { tempDir } = require('../../helpers');

const find = (platform, searchPaths, ...programs) =>
  findShell({ platform, searchPaths, isProgram: (file) => programs.includes(file) });

test("bash comes before sh, and the script's PATH before the host's", () => {
  assert.deepEqual(find('linux', ['/a:/b'], '/a/sh', '/b/bash'), { kind: 'bash', path: '/b/bash' });
  assert.deepEqual(find('linux', ['/a', '/b'], '/a/sh', '/b/bash'), { kind: 'sh', path: '/a/sh' });
  assert.equal(find('linux', ['', '/b'], '/b/bash').path, '/b/bash');
  assert.equal(find('linux', [''], '/bin/sh').path, '/bin/sh');
  assert.throws(() => find('linux', ['/a']), /neither bash nor sh/);
});

test("Windows gets Git's bash, never the launcher of WSL", () => {
  const [wsl, git] = ['C:\\Windows\\System32\\bash.exe', 'C:\\Program Files\\Git\\bin\\bash.exe'];
  assert.equal(find('win32', ['C:\\Windows\\System32'], wsl, git).path, git);
  assert.throws(() => find('win32', ['C:\\Windows\\System32'], wsl), /install Git for Windows/);
});

function readerOf(token) {
  const capture = new Capture(1000, assert.fail);
  return { capture, reader: new ReportReader('stdout', capture, reportMark(token), 100) };
}

test('a report is found wherever the chunks are cut', async () => {
  const stream = Buffer.from('a\x01to\x01tokent7 0 7;b\x01tokeng0 ;');
  for (let cut = 0; cut <= stream.length; cut++) {
    const { capture, reader } = readerOf('token');
    capture.append(stream.subarray(0, cut));
    const first = reader.next();
    capture.append(stream.subarray(cut));
    assert.deepEqual(
      [await first, `${reader.takeOutput()}`],
      [{ status: 7, shell: 'tracing', pipeline: [0, 7] }, 'a\x01to'],
    );
    assert.deepEqual(
      [await reader.next(), `${reader.takeOutput()}`],
      [{ status: 0, shell: 'gone', pipeline: [] }, 'b'],
    );
  }
});

test('a plain file stands in where there are no named pipes', async (t) => {
  const dir = tempDir(t);
  const files = Object.fromEntries(
    ['bell', 'request', 'state', 'values'].map((name) => [name, path.join(dir, name)]),
  );
  const shell = { kind: 'sh', path: '/bin/sh' };
  const child = spawn(
    shell.path,
    driverArguments({ shell, files, token: 'token', watched: [], hasNamedPipes: false }),
  );
  const { capture, reader } = readerOf('token');
  child.stdout.on('data', (chunk) => capture.append(chunk));
  const run = (command) => {
    fs.writeFileSync(files.request, request(shell, command, true));
    fs.appendFileSync(files.bell, '\n');
    return reader.next();
  };
  await reader.next();
  const reports = [await run('x=5'), await run('exit $x')];
  assert.deepEqual(reports, [
    { status: 0, shell: 'idle', pipeline: [] },
    { status: 5, shell: 'gone', pipeline: [] },
  ]);
  assert.ok(fs.statSync(files.bell).isFile());
});
