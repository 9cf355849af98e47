// Each rule is tried on real scripts: those that it must flag, and those that it must spare.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { runScripts } = require('testscript');
const { commands } = require('testscript/commands');
const { check } = require('../../../build/features/check');
const { Suite } = require('../../../build/suite/suite');
const { tempDir } = require('../../helpers');

function paramsFor(t, scripts, { readyMade = commands, ...params } = {}) {
  const names = scripts.map((_, index) => `${String(index).padStart(2, '0')}.txtar`);
  const dir = tempDir(t, Object.fromEntries(names.map((name, index) => [name, scripts[index]])));
  return { dir, programs: {}, ...params, cmds: { ...readyMade, ...params?.cmds } };
}

const runAll = (t, scripts, params) => runScripts(paramsFor(t, scripts, params));

/** What `-check` prints for each script, without the name of its file. */
async function checkAll(t, scripts, params) {
  const { tests, settings } = new Suite(paramsFor(t, scripts, params), { resendSignal: 'never' });
  const reports = await Promise.all(tests.map((one) => check([one], settings)));
  return reports.map(({ lines }) => lines.map((line) => line.replace(/^.*?\.txtar/, '')));
}

const findingsIn = (lines) => lines.filter((line) => !/^:\d+: note: /.test(line));

/**
 * A warning. Its scripts pass. `flags` are found by a run and by `-check`, `flagsInRun` only by
 * a run, and `spares` get no warning of any kind from either.
 */
function warning(name, { says, flags = [], flagsInRun = [], spares, params }) {
  test(`warning ${name}`, async (t) => {
    const flagged = [...flags, ...flagsInRun];
    for (const [index, result] of (await runAll(t, flagged, params)).entries()) {
      assert.equal(result.status, 'pass', result.log);
      assert.match(result.warnings.join('\n'), says, `${flagged[index]}`);
    }
    for (const [index, lines] of (flags.length > 0
      ? await checkAll(t, flags, params)
      : []
    ).entries()) {
      assert.match(lines.join('\n'), says, `-check of ${flags[index]}`);
    }
    for (const [index, result] of (await runAll(t, spares, params)).entries()) {
      assert.equal(result.status, 'pass', result.log);
      assert.deepEqual(result.warnings, [], `${spares[index]}`);
    }
    for (const [index, lines] of (await checkAll(t, spares, params)).entries()) {
      assert.deepEqual(findingsIn(lines), [], `-check of ${spares[index]}`);
    }
  });
}

/** A hint. Its scripts all fail, and it stays out of the log. */
function hint(name, { says, flags, spares, params }) {
  test(`hint ${name}`, async (t) => {
    const scripts = [...flags, ...spares];
    for (const [index, { status, log, hints }] of (await runAll(t, scripts, params)).entries()) {
      assert.equal(status, 'fail', `${scripts[index]}`);
      assert.doesNotMatch(log, says);
      assert[index < flags.length ? 'match' : 'doesNotMatch'](
        hints.join('\n'),
        says,
        `${scripts[index]}\n${hints}`,
      );
    }
  });
}

/** What only `-check` reports. */
function finding(name, { says, flags, spares, params }) {
  test(`finding ${name}`, async (t) => {
    const scripts = [...flags, ...spares];
    for (const [index, lines] of (await checkAll(t, scripts, params)).entries()) {
      assert[index < flags.length ? 'match' : 'doesNotMatch'](
        lines.join('\n'),
        says,
        `${scripts[index]}\n${lines}`,
      );
    }
  });
}

module.exports = { checkAll, finding, hint, runAll, warning };
