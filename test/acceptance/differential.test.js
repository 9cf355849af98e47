// DIFFERENTIAL_SEED and DIFFERENTIAL_COUNT choose another batch.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { test } = require('node:test');
const { runScripts } = require('testscript');
const { tempDir } = require('../helpers');
const { generateScripts } = require('./generate');
const { GO_TESTSCRIPT, pathWithoutGo } = require('./outside');

const seed = Number(process.env.DIFFERENTIAL_SEED ?? 1);
const count = Number(process.env.DIFFERENTIAL_COUNT ?? 400);

function goVerdict(file, PATH) {
  const { status, stdout, stderr } = spawnSync(GO_TESTSCRIPT, [file], {
    env: { PATH },
    encoding: 'utf8',
  });
  return status === 0 ? 'ok' : `line ${/FAIL: \S*?:(\d+): /.exec(stdout + stderr)?.[1]}`;
}

test(`${count} generated scripts end as they do in Go`, async (t) => {
  const scripts = generateScripts(seed, count);
  const dir = tempDir(t, Object.fromEntries(scripts.map((script, i) => [`${i}.txt`, script])));
  const results = await runScripts({ dir, programs: {}, updateScripts: false });
  const disagreements = results.flatMap(({ name, file, failures, log }) => {
    const ours = failures.length === 0 ? 'ok' : `line ${failures[0].line}`;
    const theirs = goVerdict(file, pathWithoutGo());
    return ours === theirs
      ? []
      : [`${scripts[name].split('-- a --')[0]}Go: ${theirs}; here: ${ours}\n${log}`];
  });
  const passed = results.filter(({ status }) => status !== 'fail').length;
  t.diagnostic(`${passed} of ${count} pass, ${disagreements.length} disagree`);
  assert.equal(disagreements.slice(0, 5).join('\n'), '');
  assert.ok(passed > count / 10 && passed < count * 0.9, 'the batch should hold both verdicts');
});
