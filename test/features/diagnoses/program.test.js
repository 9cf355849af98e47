const assert = require('node:assert/strict');
const { test } = require('node:test');
const { heldOutput } = require('../../../build/features/diagnoses/program/end');
const { MACHINE_HINTS } = require('../../../build/features/diagnoses/program/machine');
const { cli, preloading, tempDir } = require('../../helpers');
const { warning } = require('./examples');

const withStub = (lines) =>
  `env PATH=$WORK/bin\${:}$PATH\n${lines}\n-- bin/uname --\n#!/bin/sh\necho stub\n`;

warning('not-executable', {
  says: /bin\/uname is on PATH but is passed over/,
  flags: [withStub('exec uname'), withStub('exec sh -c uname')],
  flagsInRun: [withStub('exec uname\nchmod 755 bin/uname')],
  spares: [
    withStub('chmod 755 bin/uname\nexec uname'),
    withStub('exec chmod +x bin/uname\nexec uname'),
    withStub('chmod 644 bin/uname\nexec uname'),
    'env PATH=$WORK/bin\n[exec:plain] exists never\n-- bin/plain --\n',
  ],
});

warning('never-started', {
  says: /:1: \S*absent failed only because it could not be started/,
  flagsInRun: ['! exec absent\n', '? exec ./absent &\n'],
  spares: ['! exec false\n'],
});

warning('crashed-job', {
  says: /:1: .* exit status 7 and was never waited for/,
  flagsInRun: ["exec sh -c 'exit 7' &job&\n? waitmatch job x\n"],
  spares: [
    '! exec false &a&\n? waitmatch a x\n',
    'exec sleep 600 &b&\nkill b\n? waitmatch b x\n',
    'exec sleep 600 &\n',
  ],
});

test('warning held-output', () => {
  assert.match(
    heldOutput.check({ program: 'p', heldForMs: 5000 }),
    /by p still held its output open 5s/,
  );
  assert.equal(heldOutput.check({ program: 'p', heldForMs: undefined }), undefined);
});

test('warning shared-home', (t) => {
  const dir = tempDir(t, {
    'a.txtar':
      "exec true\nexec sh -c 'mkdir -p $REAL$HOME/.config; sleep 0.02; touch $REAL$HOME'\n",
    'b.txtar': 'exec ls $REAL$HOME/.config\n',
    'c.txtar': "exec sleep 0.05\nexec sh -c 'echo x >$REAL$HOME/.config/rc'\n",
  });
  // The real /no-home would disturb other tests, and only root can write it.
  const asRoot = `process.geteuid = () => 0;
    const fs = require('fs');
    for (const name of ['statSync', 'lstatSync', 'readdirSync']) {
      const call = fs[name];
      fs[name] = (file, ...rest) =>
        call(/^\\/no-home/.test(file) ? ${JSON.stringify(dir)} + file : file, ...rest);
    }`;
  const { stdout } = cli(dir, ['-p=1', '-e', `REAL=${dir}`, '.'], preloading(t, asRoot));
  assert.match(stdout, /a\.txtar:2: this script wrote \/no-home\/\.config, which root can do/);
  assert.doesNotMatch(stdout, /b\.txtar:/);
  assert.match(stdout, /c\.txtar:2: this script wrote \/no-home\/\.config\/rc/);
});

const machineHint = (name, workDir, log, mounts = '') =>
  MACHINE_HINTS.find((rule) => rule.name === name).check({ workDir, log, mounts: () => mounts });

test('hint long-socket-path', () => {
  const long = `/tmp/testscript-abcdef/script-${'x'.repeat(70)}`;
  const says = (dir, log) => machineHint('long-socket-path', dir, log);
  assert.match(says(long, `listen unix ${long}/app.sock: bind: invalid argument`), /takes 100/);
  assert.match(says(long, 'sock.bind(path)\nOSError: AF_UNIX path too long'), /shorten the name/);
  assert.match(says(long, '> exists $WORK/run/app.sock'), /shorten the name/);
  assert.equal(says('/tmp/w', 'listen unix /tmp/w/app.sock: bind: invalid argument'), undefined);
  assert.equal(says(long, `cannot connect: no file ${long}/settings.json`), undefined);
});

test('hint mounted-noexec', () => {
  const mounts = '/dev/a / ext4 rw 0 0\ntmpfs /my\\040tmp tmpfs rw,noexec 0 0\n';
  const says = (dir, log) => machineHint('mounted-noexec', dir, log, mounts);
  assert.match(
    says('/my tmp/w', 'fork/exec ./a: permission denied'),
    /^\/my tmp is mounted noexec/,
  );
  assert.equal(says('/my tmp2/w', 'fork/exec ./a: permission denied'), undefined);
  assert.equal(says('/my tmp/w', 'stdout and want differ'), undefined);
});
