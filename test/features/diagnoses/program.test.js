const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { heldOutput } = require('../../../build/features/diagnoses/program/end');
const { MACHINE_HINTS } = require('../../../build/features/diagnoses/program/machine');
const { SharedHome } = require('../../../build/core/programs/shared-home');
const { Suite } = require('../../../build/suite/suite');
const { tempDir } = require('../../helpers');
const { warning } = require('./examples');

const withStub = (lines) =>
  `env PATH=$WORK/bin\${:}$PATH\n${lines}\n-- bin/uname --\n#!/bin/sh\necho stub\n`;

warning('passed-over', {
  says: /bin\/uname is on PATH but is passed over/,
  flags: [withStub('exec uname'), withStub('exec sh -c uname'), withStub('[exec:uname] stop')],
  flagsInRun: [withStub('exec uname\nchmod 755 bin/uname')],
  spares: [
    withStub('chmod 755 bin/uname\nexec uname'),
    withStub('exec chmod +x bin/uname\nexec uname'),
    withStub('chmod 644 bin/uname\nexec uname'),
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

test('warning shared-home', async (t) => {
  const dir = tempDir(t, {
    'a.txtar': 'exec true\nexec mkdir -p $HOME/.config\n',
    'b.txtar': 'exec ls $HOME/.config\n',
    'c.txtar': "exec sleep 0.05\nexec sh -c 'echo x >$HOME/.config/rc'\n",
  });
  const home = path.join(dir, 'home');
  const suite = new Suite({ dir, programs: {}, env: { HOME: home } }, { resendSignal: 'never' });
  // Whoever runs the tests can write this one, as root can /no-home.
  suite.settings.sharedHome = new SharedHome(home);
  const warnings = [];
  for (const one of suite.tests) warnings.push((await suite.run(one)).result.warnings.join());
  await suite.close();
  assert.match(warnings[0], /:2: this script wrote .*home\/\.config, which root can do/);
  assert.equal(warnings[1], '');
  assert.match(warnings[2], /:2: this script wrote .*\.config\/rc/);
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
