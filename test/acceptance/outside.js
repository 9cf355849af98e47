// Where the test material that is not ours is found.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { runScripts } = require('testscript');
const { ROOT } = require('../helpers');

const SHARED = path.join(ROOT, '..', 'shared');

// Processes are slow to start under Wine.
const TIMEOUT_MS = 400_000;
const NOT_FOR_WINDOWS = /^> (\[(?:windows|!linux)\].* skip\b.*)/m;

/** A test that runs a suite, and wants exactly `count` scripts. All must pass that apply here. */
function testSuite(title, count, params, afterwards = () => {}) {
  test(title, async (t) => {
    const results = await runScripts({ updateScripts: false, timeout: TIMEOUT_MS, ...params });
    for (const { name, status, log } of results) {
      const skip =
        status === 'skip' && process.platform === 'win32' && NOT_FOR_WINDOWS.exec(log)?.[1];
      await t.test(name, { skip }, () => assert.equal(status, 'pass', log));
    }
    assert.equal(results.length, count);
    afterwards();
  });
}

/** With a `go` on its PATH, Go's command sets up a toolchain for every script, which is slow. */
function pathWithoutGo() {
  const dirs = process.env.PATH.split(path.delimiter);
  return dirs.filter((dir) => !fs.existsSync(path.join(dir, 'go'))).join(path.delimiter);
}

module.exports = {
  pathWithoutGo,
  SHARED,
  UPSTREAM: path.join(SHARED, 'upstream'),
  GO_BIN: '/usr/lib/go-1.19/bin',
  GO_TESTSCRIPT: '/usr/bin/testscript',
  SHFMT_SCRIPTS: '/usr/share/gocode/src/mvdan.cc/sh/v3/cmd/shfmt/testdata/script',
  testSuite,
};
