const assert = require('node:assert/strict');
const { test } = require('node:test');
const { goarch, goos } = require('../../../build/core/conditions');

test("platforms have Go's names", () => {
  assert.deepEqual(
    ['win32', 'darwin', 'sunos'].map((name) => goos(name)),
    ['windows', 'darwin', 'solaris'],
  );
  assert.deepEqual(
    ['x64', 'ia32', 'arm64', 'ppc64'].map((name) => goarch(name, true)),
    ['amd64', '386', 'arm64', 'ppc64le'],
  );
});
