// One TypeScript project under each runner: unit tests and scripts count in one report, line by line.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { ROOT } = require('../helpers');
const { snippet } = require('../hosts/manual');
const { PACKAGES } = require('../hosts/runners');
const { install, succeed } = require('./install');
const { fails, passes, project } = require('./projects');

const node24 = path.dirname(
  succeed(ROOT, ['.ci/node', '24', 'node', '-p', 'process.execPath']).trim(),
);
// Vitest 5 needs a newer Node than 20, to be installed too.
process.env.PATH = node24 + path.delimiter + process.env.PATH;
const TOOLS = ['typescript@5.9.3', 'tsx@4.23.16', 'c8@10.1.3', 'vitest@5', '@vitest/coverage-v8@5'];
const installed = install([PACKAGES.jest30[0], ...TOOLS]);
const jest29 = install(['jest@29.7.0']);

const SOURCE = `interface Unused {
  field: string;
}
export function byUnitTest(): string {
  return 'unit';
}
export function byScript(word: string): string {
  if (word === 'never') {
    return 'by nothing';
  }
  return 'script';
}
export function byNothing(): string {
  return 'nothing';
}
`;
const LINES = { unit: 5, branch: 9, script: 11, nothing: 14 };

function prepare(t, from, packages, more, program = "'dist/cli.js'") {
  const dir = project(t, from, packages, {
    'package.json': '{ "name": "p" }',
    'tsconfig.json': JSON.stringify({
      compilerOptions: {
        outDir: 'dist',
        rootDir: 'src',
        sourceMap: true,
        module: 'node16',
        types: [],
        skipLibCheck: true,
      },
      include: ['src'],
    }),
    'src/words.ts': SOURCE,
    'src/cli.ts': "import { byScript } from './words';\nconsole.log(byScript('a'));\n",
    'testdata/a.txtar': 'cli\nstdout script\ncli\nstdout script\n',
    'testscript.config.cjs': `module.exports = { programs: { cli: ${program} } };`,
    'scripts.test.cjs': "require('testscript').run(require('./testscript.config.cjs'));",
    ...more,
  });
  passes(dir, `${installed}/node_modules/.bin/tsc`);
  return dir;
}

/** Which of `LINES` the lcov report has as run. */
function covered(dir) {
  const records = fs.readFileSync(`${dir}/coverage/lcov.info`, 'utf8').split('end_of_record');
  const [record, ...others] = records.filter((one) => /^SF:src\/words\.ts$/m.test(one));
  assert.deepEqual(others, []);
  const count = (line) => Number(new RegExp(`^DA:${line},(\\d+)`, 'm').exec(record)[1]);
  return Object.keys(LINES).filter((name) => count(LINES[name]) > 0);
}

const unitTest = (file) => `test('unit', () => void require('${file}').byUnitTest());`;

// Jest compiles the source itself, as with ts-jest, so its offsets are not those of dist/.
const FOR_JEST = {
  'unit.test.cjs': unitTest('./src/words.ts'),
  'jest.config.json': JSON.stringify({
    testMatch: ['**/*.test.cjs'],
    transform: { '\\.ts$': './transform.cjs' },
    collectCoverageFrom: ['src/**'],
    ...JSON.parse(snippet('coverage.md', 'coverageProvider', 'json')),
  }),
  'transform.cjs': `const ts = require(${JSON.stringify(`${installed}/node_modules/typescript`)});
    exports.process = (text, fileName) => {
      const compilerOptions = { sourceMap: true, module: 'commonjs', target: 'es2020' };
      const { outputText, sourceMapText } = ts.transpileModule(text, { fileName, compilerOptions });
      return { code: outputText.replace(/..# sourceMappingURL.*/, ''), map: sourceMapText };
    };`,
};

for (const warm of [0, 1]) {
  describe(warm ? 'warm' : 'cold', () => {
    const run = (dir, line) =>
      passes(dir, `TESTSCRIPT_WARM=${warm} ${line}`, [`${dir}/node_modules/.bin`]);

    for (const [name, from, flag] of [
      ['Jest 29', jest29, '--runInBand'],
      ['Jest 30', installed, '--maxWorkers=2 --no-cache'],
    ]) {
      test(name, (t) => {
        const dir = prepare(t, from, ['jest'], FOR_JEST);
        run(dir, `jest --coverage ${flag}`);
        assert.deepEqual(covered(dir), ['unit', 'script']);
      });
    }

    test('Vitest', (t) => {
      const dir = prepare(t, installed, ['vitest', '@vitest/coverage-v8'], {
        'unit.test.ts':
          "import { byUnitTest } from './src/words';\ntest('unit', () => void byUnitTest());",
        'vitest.config.mjs': snippet('coverage.md', 'autoAttachSubprocess'),
      });
      run(dir, 'vitest run --globals --coverage.enabled --coverage.reporter=lcov');
      assert.deepEqual(covered(dir), ['unit', 'script']);
    });

    test('node:test', (t) => {
      const dir = prepare(t, installed, [], {
        'unit.test.cjs': `const { test } = require('node:test');\n${unitTest('./dist/words')}`,
        'coverage/.keep': '',
      });
      const report = '--test-reporter=lcov --test-reporter-destination=coverage/lcov.info';
      run(dir, `node --enable-source-maps --test --experimental-test-coverage ${report}`);
      assert.deepEqual(covered(dir), ['unit', 'script']);
    });

    test('c8 round the command', (t) => {
      const dir = prepare(t, installed, ['c8'], {});
      run(dir, 'c8 --reporter=lcov testscript');
      assert.deepEqual(covered(dir), ['script']);
    });
  });
}

test('Jest, with a program that runs through tsx', (t) => {
  const program = "{ path: 'src/cli.ts', nodeOptions: ['--import', 'tsx'] }";
  const dir = prepare(t, installed, ['jest', 'tsx'], FOR_JEST, program);
  passes(dir, 'node_modules/.bin/jest --coverage');
  assert.deepEqual(covered(dir), ['unit', 'script']);
});

test("Jest's thresholds count the scripts, and the wrong provider is named", (t) => {
  const dir = prepare(t, installed, ['jest'], FOR_JEST);
  const jest = (lines) =>
    `node_modules/.bin/jest --coverage --coverageThreshold='{"global":{"lines":${lines}}}'`;
  passes(dir, jest(70));
  assert.match(fails(dir, jest(90)), /threshold/);
  assert.match(fails(dir, `${jest(70)} --coverageProvider=babel`), /needs coverageProvider: 'v8'/);
});
