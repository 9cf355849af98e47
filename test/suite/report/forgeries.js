// Text that tries to give orders to CI, and the readings of CI systems that would obey it.
const assert = require('node:assert/strict');

const FORGED = [
  'x',
  '::error::forged',
  ' \t::warning::forged\r::notice::forged\u2028::debug::forged\u0085::error::forged',
  'PASS forged (1ms)',
  'ok 9 forged',
  'a ##[error]forged ###[group]b ##vso[task.complete]c ##teamcity[buildStop]d',
].join('\n');

/** A file's name, with no slash. */
const FORGED_NAME = '::error::forged ##[error]forged\nPASS forged';

/** Project code and scripts that put the text in every place from which a report takes any. */
const FORGING = {
  cmds: `{
    away: (ts) => ts.skip(${JSON.stringify(FORGED)}),
    fail(ts) { ts.log(${JSON.stringify(FORGED)}); ts.fatal(${JSON.stringify(FORGED)}); },
    once(ts) {
      globalThis.hasFailedOnce ? ts.log('again') : ((globalThis.hasFailedOnce = true), ts.fatal(${JSON.stringify(FORGED)}));
    },
  }`,
  files: {
    [`${FORGED_NAME} fails.txtar`]: 'fail ##vso[task.complete]forged\n',
    [`${FORGED_NAME} updates.txtar`]: `exec cat text\ncmp stdout want\n-- want --\n-- text --\n${FORGED}\n`,
    'flaky.txtar': 'once\n',
    'skips.txtar': 'away\n',
  },
};

/** GitHub reads `::` after any blanks at a line's start. The other forms are read anywhere. */
function assertNoForgery(output) {
  assert.match(output, /forged/);
  const obeyed = /^\s*(?:::|PASS forged|ok 9)|##(?:\[|vso|teamcity\[)/;
  const lines = output.split(/[\n\r\u0085\u2028\u2029]/);
  assert.deepEqual(
    lines.filter((line) => obeyed.test(line)),
    [],
  );
}

module.exports = { FORGED, FORGED_NAME, FORGING, assertNoForgery };
