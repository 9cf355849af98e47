// Alpine, as nearly as Debian allows: its musl runs Bun's build for Alpine, since the npm registry
// has no such build of Node. Needs the packages musl and gcc.
const assert = require('node:assert/strict');
const { execFileSync, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { CLI, cleanEnv, tempDir } = require('../helpers');

const BUN = '@oven/bun-linux-x64-musl-baseline@1.4.5';

/** What Debian's C++ library wants of glibc and musl lacks. Bun calls none of it here. */
const MISSING = `char __cpu_model[16], __libc_single_threaded;
int __cpu_indicator_init() {} int __cxa_thread_atexit_impl() {} int _dl_find_object() {}
int __strftime_l() {} int arc4random() {}\n`;

test('on musl a terminal is a clear error, and other scripts run', (t) => {
  const dir = tempDir(t, {
    'missing.c': MISSING,
    'scripts/exec.txtar': 'exec echo hello\nstdout hello\n',
    'scripts/pty-run.txtar': '? pty-run $devnull echo\n',
    'scripts/pty-start.txtar': '! pty-start job cat\n',
    'scripts/ttyin.txtar': 'ttyin typed\n! exec cat\n-- typed --\nx\n',
  });
  const run = (file, ...args) => execFileSync(file, args, { cwd: dir, encoding: 'utf8' }).trim();
  run('tar', '-xzf', run('npm', 'pack', '--silent', '--prefer-offline', BUN));
  run('gcc', '-shared', '-fPIC', '-nostdlib', '-w', '-o', 'ld-linux-x86-64.so.2', 'missing.c');
  for (const name of ['libstdc++.so.6', 'libgcc_s.so.1']) {
    fs.symlinkSync(`/usr/lib/x86_64-linux-gnu/${name}`, path.join(dir, name));
  }
  const { status, stdout } = spawnSync('package/bin/bun', [CLI, '-reporter=json', 'scripts'], {
    cwd: dir,
    env: cleanEnv({ LD_LIBRARY_PATH: dir }),
    encoding: 'utf8',
  });
  assert.equal(status, 1);
  const [plain, ...others] = JSON.parse(stdout);
  assert.equal(plain.status, 'pass', plain.log);
  assert.equal(others.length, 3);
  for (const { failures } of others) {
    assert.match(failures[0].message, /^unsupported: terminals on Alpine .* built for glibc/);
  }
});
