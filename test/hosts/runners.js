// How to drive each test runner, and what it can do. The functions take an installation's folder.
const path = require('node:path');
const { binary } = require('../packed/install');

const REQUIRES = "const fs = require('node:fs'); const { run } = require('testscript');";
const IMPORTS = "import fs from 'node:fs'; import { run } from 'testscript';";

const PACKAGES = {
  jest29: ['jest@29.7.0', 'jest-environment-jsdom@29.7.0'],
  jest30: ['jest@30.5.2', 'jest-environment-jsdom@30.5.2'],
  tsJest: ['ts-jest@29.4.15', 'typescript@5.9.3', '@types/node@20.19.43'],
  node20: ['node@20.20.2'],
  node22: ['node@22.23.3'],
  node24: ['node@24.21.0'],
  node26: ['node@26.10.0'],
  vitest4: ['vitest@4.1.12', 'vite@8.4.4'],
  vitest5: ['vitest@5.1.2', 'vite@8.4.4', 'node@24.21.0'],
  mocha: ['mocha@12.0.3'],
  bun: ['bun@1.5.0'],
};

function totalsBy(passed, failed, skipped) {
  return (output) => {
    const count = (pattern) => Number(pattern.exec(output)?.[1] ?? 0);
    return { passed: count(passed), failed: count(failed), skipped: count(skipped) };
  };
}

const summaryLine = totalsBy(
  /^ *Tests\b.* (\d+) passed/m,
  /^ *Tests\b.* (\d+) failed/m,
  /^ *Tests\b.* (\d+) skipped/m,
);

const jest = (installed, ...flags) => ({
  installed,
  host: 'jest',
  command: [binary(installed, 'jest'), '--verbose', ...flags],
  testFile: 'scripts.test.js',
  prelude: REQUIRES,
  totals: summaryLine,
  filterFlag: '--testNamePattern',
  updateFlag: '-u',
  howToUpdate: 'jest -u',
  asModule: {
    files: { 'jest.config.json': JSON.stringify({ transform: {}, testMatch: ['**/*.test.mjs'] }) },
    env: { NODE_OPTIONS: '--experimental-vm-modules --no-warnings' },
  },
  timeoutFlag: '--testTimeout',
});

const nodeTest = (installed, node, major) => ({
  installed,
  host: 'node:test',
  command: [node, '--test', '--test-reporter=spec'],
  testFile: 'scripts.test.js',
  prelude: `${REQUIRES} const { describe, it: test, before: beforeAll, beforeEach, afterEach } = require('node:test');`,
  totals: totalsBy(/^ℹ pass (\d+)/m, /^ℹ fail (\d+)/m, /^ℹ skipped (\d+)/m),
  filterFlag: '--test-name-pattern',
  onlyFlags: ['--test-only'],
  updateFlag: major >= 22 ? '--test-update-snapshots' : undefined,
  howToUpdate: major >= 22 ? 'node --test --test-update-snapshots' : 'TESTSCRIPT_UPDATE=1',
  // Before Node 24 it limits the whole file, from another process.
  timeoutFlag: major >= 24 ? '--test-timeout' : undefined,
});

const vitest = (installed, ...flags) => ({
  installed,
  host: 'vitest',
  // An installation may bring the Node that its version needs.
  env: { PATH: binary(installed, '') + path.delimiter + process.env.PATH },
  command: [binary(installed, 'vitest'), 'run', '--reporter=verbose', ...flags],
  testFile: 'scripts.test.mjs',
  prelude: `${IMPORTS} import { describe, test, beforeAll, beforeEach, afterEach } from 'vitest';`,
  totals: summaryLine,
  filterFlag: '--testNamePattern',
  updateFlag: '--update=true',
  howToUpdate: 'vitest -u',
  timeoutFlag: '--testTimeout',
});

const MOCHA_NAMES = {
  bdd: 'const test = it, beforeAll = before;',
  tdd: 'const describe = suite, beforeAll = suiteSetup, beforeEach = setup, afterEach = teardown;',
};

const mocha = (installed, ui, ...flags) => ({
  installed,
  host: 'mocha',
  command: [binary(installed, 'mocha'), `--ui=${ui}`, ...flags],
  testFile: 'scripts.test.js',
  prelude: `${REQUIRES} ${MOCHA_NAMES[ui] ?? ''}`,
  totals: totalsBy(/(\d+) passing/, /(\d+) failing/, /(\d+) pending/),
  status: ({ failed }) => failed,
  filterFlag: '--grep',
  howToUpdate: 'TESTSCRIPT_UPDATE=1',
  timeoutFlag: '--timeout',
  isSequential: true,
});

const bun = (installed) => ({
  installed,
  host: 'bun',
  command: [binary(installed, 'bun'), 'test'],
  testFile: 'scripts.test.js',
  prelude: `${IMPORTS} import { describe, test, beforeAll, beforeEach, afterEach } from 'bun:test';`,
  totals: totalsBy(/^ *(\d+) pass$/m, /^ *(\d+) fail$/m, /^ *(\d+) skip$/m),
  filterFlag: '--test-name-pattern',
  updateFlag: '--update-snapshots',
  howToUpdate: 'bun test -u',
  keepsRejections: true,
  timeoutFlag: '--timeout',
});

module.exports = { IMPORTS, PACKAGES, bun, jest, mocha, nodeTest, vitest };
