// Each rule is tried on real scripts: those that it must flag, and those that it must spare.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { runScripts } = require('testscript');
const { cli, tempDir } = require('../../helpers');

const nameOf = (index) => `${String(index).padStart(2, '0')}.txtar`;
const save = (t, scripts) =>
  tempDir(t, Object.fromEntries(scripts.map((script, index) => [nameOf(index), script])));

function runAll(t, scripts, params = {}) {
  return runScripts({ dir: save(t, scripts), programs: {}, ...params });
}

/** Params as a config's source. `-check` reads the text of functions, and calls none. */
function sourceOf(value) {
  if (typeof value === 'function') {
    const isMethod = /^(?:async )?\w+\(/.test(`${value}`);
    return isMethod ? `Object.values({ ${value} })[0]` : `${value}`;
  }
  if (value?.constructor !== Object) return JSON.stringify(value);
  return `{ ${Object.entries(value).map(([key, one]) => `'${key}': ${sourceOf(one)}`)} }`;
}

/** What `-check` prints for each of the files in `dir`, without the file's name. */
function checkFiles(dir, files, params) {
  const config = `module.exports = ${sourceOf({ programs: {}, ...params })};`;
  fs.writeFileSync(`${dir}/testscript.config.cjs`, config);
  const { stdout, stderr } = cli(dir, ['-check', '-v', ...files]);
  assert.match(stderr, new RegExp(`^\\d+ findings? in ${files.length} files?\\n$`));
  const lines = stdout.split('\n');
  return files.map((file) =>
    lines.filter((line) => line.startsWith(`${file}:`)).map((line) => line.slice(file.length)),
  );
}

const checkAll = (t, scripts, params) =>
  checkFiles(
    save(t, scripts),
    scripts.map((_, index) => nameOf(index)),
    params,
  );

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
    const checked = checkAll(t, [...flags, ...spares], params);
    for (const [index, lines] of checked.slice(0, flags.length).entries()) {
      assert.match(lines.join('\n'), says, `-check of ${flags[index]}`);
    }
    for (const [index, result] of (await runAll(t, spares, params)).entries()) {
      assert.equal(result.status, 'pass', result.log);
      assert.deepEqual(result.warnings, [], `${spares[index]}`);
    }
    for (const [index, lines] of checked.slice(flags.length).entries()) {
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
  test(`finding ${name}`, (t) => {
    const scripts = [...flags, ...spares];
    for (const [index, lines] of checkAll(t, scripts, params).entries()) {
      assert[index < flags.length ? 'match' : 'doesNotMatch'](
        lines.join('\n'),
        says,
        `${scripts[index]}\n${lines}`,
      );
    }
  });
}

module.exports = { checkAll, checkFiles, finding, hint, runAll, warning };
