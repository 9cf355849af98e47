// Needs the network, for the programs and for other versions of Node.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { ROOT } = require('../helpers');
const { binary, install, succeed } = require('../packed/install');
const { OTHERS, SIX } = require('./real-programs');
const { compare } = require('./warm-and-cold');

const PROGRAMS = { ...SIX, ...OTHERS };
const installed = install(Object.values(PROGRAMS).map((program) => program.package));

for (const major of [20, 22, 24]) {
  const isOurs = process.versions.node.startsWith(`${major}.`);
  const node = isOurs ? process.execPath : binary(install([`node@${major}`]), 'node');

  test(`real programs do the same warm and cold on Node ${major}`, async (t) => {
    const warmth = await compare(t, installed, PROGRAMS, { node, seed: major });
    // Else the comparison would prove nothing.
    for (const name of Object.keys(SIX)) {
      const [calls, workers] = warmth[name].match(/\d+/g).map(Number);
      assert.ok(calls >= 12 && workers <= calls / 3, `${name}: ${warmth[name]}`);
    }
  });

  test(`the tests of reloading pass on Node ${major}`, { skip: isOurs }, () => {
    const files = ['sameness', 'reload'].map((name) => `test/features/warm/${name}.test.js`);
    succeed(ROOT, [node, '--test', ...files]);
  });
}
