const assert = require('node:assert/strict');
const { test } = require('node:test');
const fs = require('node:fs');
const { canBeWarm } = require('../../../build/features/warm/eligibility');
const { typeScriptOptions } = require('../../../build/core/process/programs');
const { ROOT, WITHOUT_PROC, cli, preloading, tempDir } = require('../../helpers');

test('calls can be warm under Node on Unix', () => {
  assert.deepEqual(
    [canBeWarm('win32', {}), canBeWarm('darwin', {}), canBeWarm('linux', { bun: '1' })],
    [false, true, false],
  );
});

test('TypeScript needs what each version of Node needs', () => {
  assert.equal(typeScriptOptions({ node: '20.19.0' }), undefined);
  assert.equal(typeScriptOptions({ node: '22.6.0' })[0], '--experimental-strip-types');
  assert.deepEqual(typeScriptOptions({ node: '24.3.0' }), []);
});

test('without /proc, warm calls run on files', (t) => {
  const programs = { probe: { path: `${ROOT}/test/programs/probe.cjs`, warm: true } };
  const dir = tempDir(t, {
    'testscript.config.cjs': `module.exports = ${JSON.stringify({ programs, maxOutput: 1000 })};`,
    'a.txtar': `stdin one\nprobe read-stream\ncmp stdout one
stdin two\nprobe read-child\ncmp stdout two
probe calls\nstdout '^3$'\n-- one --\n1\n-- two --\n2\n`,
    'b.txtar': 'probe big\n',
  });
  const TMPDIR = tempDir(t);
  const { env } = preloading(t, WITHOUT_PROC);
  const { stdout } = cli(dir, ['-p', '1', 'a.txtar', 'b.txtar'], { env: { ...env, TMPDIR } });
  assert.match(stdout, /^PASS a /m);
  assert.match(stdout, /^ {2}b\.txtar:1: stdout passed the output limit/m);
  assert.match(stdout, /^warm: 4 calls in 1 worker;.* 1 script ran again cold$/m);
  assert.deepEqual(fs.readdirSync(TMPDIR), []);
});
