const assert = require('node:assert/strict');
const { test } = require('node:test');
const { ROOT, cli } = require('../helpers');
const { binary, install, succeed } = require('./install');
const { PACKAGES } = require('../hosts/runners');

test('the README and the manual pass under the command line and Jest alike', () => {
  const { status, stdout } = cli(ROOT, ['-strict', '-reporter=json', 'README.md', 'docs/*.md']);
  assert.equal(status, 0, stdout);
  const passed = JSON.parse(stdout).filter((result) => result.status === 'pass');

  const jest = binary(install(PACKAGES.jest30), 'jest');
  const report = JSON.parse(
    succeed(ROOT, [jest, '--json', '--runTestsByPath', 'test/docs.test.js']),
  );
  assert.ok(passed.length > 15);
  assert.equal(report.numPassedTests, passed.length);
});
