const assert = require('node:assert/strict');
const fs = require('node:fs');
const { runScripts } = require('testscript');
const { runScript } = require('../../helpers');

/** Updates a script. If that gave no warning, the next run must pass and change nothing. */
async function update(t, script, params = {}) {
  const result = await runScript(t, script, { updateScripts: true, ...params });
  return afterUpdate(result, params);
}

async function afterUpdate(result, params = {}) {
  const saved = fs.readFileSync(result.file);
  if (result.status === 'pass' && result.warnings.length === 0) {
    for (const updateScripts of [false, true]) {
      const [again] = await runScripts({
        programs: {},
        ...params,
        files: result.file,
        updateScripts,
      });
      assert.deepEqual([again.status, again.updated], ['pass', false], again.log);
    }
    assert.deepEqual(fs.readFileSync(result.file), saved);
  }
  return { ...result, saved, text: saved.toString() };
}

/** Commands that need no process: `emit TEXT` prints, and `put FILE TEXT` writes, with Go's escapes. */
const cmds = {
  emit: (ts, _neg, [text]) => ts.stdout.write(ts.unescape(text)),
  put(ts, _neg, [file, text]) {
    fs.mkdirSync(ts.mkAbs(`${file}/..`), { recursive: true });
    fs.writeFileSync(ts.mkAbs(file), ts.unescape(text));
  },
};

module.exports = { afterUpdate, cmds, update };
