// test/packed/init.test.js runs these files under the real runners.
const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { survey } = require('../../../build/features/init/survey');
const { planTest } = require('../../../build/features/init/test-file');
const { tempDir } = require('../../helpers');

function plan(t, manifest, files = {}, config = undefined) {
  const dir = tempDir(t, { 'p/package.json': JSON.stringify(manifest), ...files });
  return planTest(survey(path.join(dir, 'p')), { scripts: 'testdata', config });
}

test('the runner is the one that the project uses', (t) => {
  const devDependencies = { jest: '*', vitest: '*' };
  const workspace = {
    'package.json': '{ "devDependencies": { "vitest": "*" } }',
    'pnpm-lock.yaml': '',
  };
  for (const [command, ...project] of [
    ['node --test test/testscript.test.js', {}],
    ['npm test', { scripts: { test: 'jest' }, devDependencies }],
    [
      'npx mocha test/testscript.test.js',
      { scripts: { test: 'run-s test:*', 'test:unit': 'c8 mocha' } },
    ],
    ['pnpm exec vitest run test/testscript.test.mjs', {}, workspace],
    [
      'node --test p.test/testscript.test.js',
      {},
      { ...workspace, 'p/p.test/a.test.js': "require('node:test')" },
    ],
    ['bun test ./test/testscript.test.js', {}, { 'p/bun.lock': '' }],
    ['node --test testscript.node.mjs', { scripts: { test: 'ava' } }],
    [
      'node --test test/testscript.js',
      { scripts: { test: 'node --test test/a.js' } },
      { 'p/test/a.js': '' },
    ],
  ]) {
    assert.equal(plan(t, ...project).command, command);
  }
});

test("with no test to take after, the file goes where the runner's settings look", (t) => {
  const vitest =
    "export default { test: { coverage: { include: ['lib/*.js'] }, include: ['src/**/*.{spec,test}.ts'] } };";
  for (const [file, ...project] of [
    ['src/testscript.test.js', { jest: { roots: ['<rootDir>/src'] } }],
    [
      'e2e/testscript.spec.js',
      { jest: { testMatch: ['<rootDir>/e2e/**/?(*.)+(spec|test).[jt]s?(x)'] } },
    ],
    ['src/testscript.spec.ts', {}, { 'p/vitest.config.ts': vitest }],
    ['spec/testscript.spec.js', {}, { 'p/.mocharc.yml': 'spec: spec/**/*.spec.js\n' }],
    ['checks/testscript.test.mjs', { scripts: { test: "node --test 'checks/*.test.mjs'" } }],
  ]) {
    assert.equal(plan(t, ...project).file, file);
  }
});

test('a config that Jest cannot load is not imported, and that is said', (t) => {
  const config = { file: 'testscript.config.mjs', text: 'export default {};' };
  const { text, note } = plan(t, { scripts: { test: 'jest' } }, {}, config);
  assert.doesNotMatch(text, /config/);
  assert.match(note, /Jest cannot load testscript\.config\.mjs/);
});
