const assert = require('node:assert/strict');
const { test } = require('node:test');
const { ROOT, readOr, startNode, tempDir } = require('../../helpers');

const PROGRAM = `exports.main = ([word]) => {
  if (word === 'one') {
    console.log('line 3');
  } else if (word === 'two') {
    console.log('line 5');
    process.exit(0);
  } else {
    console.log('line 8');
  }
};
if (require.main === module) exports.main(process.argv.slice(2));
`;

const TOOLS = {
  c8: [
    require.resolve('c8/bin/c8.js'),
    '--reporter=lcovonly',
    '-o',
    '.',
    process.execPath,
    '--test',
    'cli.test.js',
  ],
  'node --test': [
    '--test',
    '--experimental-test-coverage',
    '--test-reporter=lcov',
    '--test-reporter-destination=lcov.info',
    'cli.test.js',
  ],
};

const MODES = {
  warm: { programs: { tool: { path: 'tool.js', warm: true } } },
  cold: { programs: { tool: { path: 'tool.js', warm: true } }, cold: true },
  reloaded: { programs: { tool: 'tool.js' }, warm: true },
  plain: { programs: { tool: 'tool.js' } },
};

for (const [tool, args] of Object.entries(TOOLS)) {
  for (const [mode, params] of Object.entries(MODES)) {
    test(`${tool} counts the lines that a ${mode} program ran`, async (t) => {
      const dir = tempDir(t, {
        'tool.js': PROGRAM,
        'testdata/a.txtar': 'tool two\ntool one\n',
        'cli.test.js': `require(${JSON.stringify(ROOT)}).run(${JSON.stringify(params)});`,
      });
      const { status, stdout, stderr } = await startNode(dir, args).ended;
      assert.equal(status, 0, stdout + stderr);
      const records = readOr(`${dir}/lcov.info`).split('end_of_record');
      const record = records.find((text) => /^SF:.*tool\.js$/m.test(text));
      const ran = (line) => Number(new RegExp(`^DA:${line},(\\d+)`, 'm').exec(record)[1]) > 0;
      assert.deepEqual([3, 5, 8].map(ran), [true, true, false]);
    });
  }
}
