const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { runScripts } = require('testscript');
const { tempDir } = require('../helpers');

/** Updates a script, which must be left as it is. Resolves to the result's log. */
async function refusedUpdate(t, saved, mode, output) {
  const dir = tempDir(t, { 'a.txtar': saved });
  fs.chmodSync(`${dir}/a.txtar`, mode);
  const cmds = { store: (ts) => assert.ok(ts.updateGolden('stdout', 'want', output)) };
  const [{ status, log }] = await runScripts({ dir, programs: {}, cmds, updateScripts: true });
  assert.deepEqual([status, fs.readFileSync(`${dir}/a.txtar`)], ['fail', saved]);
  return log;
}

const SCRIPT = 'store\n-- want --\nold\n';

test('no update passes the size limit, counted as the file is saved', async (t) => {
  const saved = Buffer.from(`\ufeff${SCRIPT}`, 'utf16le');
  const half = `${'x'.repeat(2 ** 25)}\n`;
  assert.match(await refusedUpdate(t, saved, 0o644, half), /would pass the limit of 64 MiB/);
});

test('a read-only script is left alone, whoever asks', async (t) => {
  assert.match(await refusedUpdate(t, Buffer.from(SCRIPT), 0o444, 'new\n'), /permission denied/);
});
