// A runner made of core/ and nothing else.
const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { goCommands } = require('../../build/core/commands');
const { programCommand } = require('../../build/core/commands/exec');
const { goConditions } = require('../../build/core/conditions');
const { failOnMismatch } = require('../../build/core/goldens');
const { compilePattern } = require('../../build/core/language/pattern');
const { Registry } = require('../../build/core/registry');
const { ScriptRun } = require('../../build/core/run');
const { TxtarScenario } = require('../../build/core/scenario');
const { openSource } = require('../../build/core/source-file');
const { Blame } = require('../../build/core/steps/blame');
const { planDeadline } = require('../../build/core/steps/time-limit');
const { Workspace } = require('../../build/core/workspace');
const { ROOT, runScript, tempDir, withoutTimes } = require('../helpers');

const PROGRAM = `const input = require('fs').readFileSync(0, 'utf8');
process.stdout.write(input.toUpperCase());
if (input === '') console.error('no input'), (process.exitCode = 2);`;

async function runAlone(file, program) {
  const settings = {
    registry: new Registry([...goCommands, programCommand('shout', false)], goConditions),
    onMismatch: failOnMismatch,
    compilePattern,
    blame: new Blame(),
    env: new Map(),
    redact: [],
    timeout: 60_000,
    deadline: planDeadline(Number.POSITIVE_INFINITY),
    maxOutput: 2 ** 20,
    verbose: false,
  };
  const workspace = new Workspace({
    programs: [{ name: 'shout', path: program, nodeOptions: [] }],
  });
  const open = () => new TxtarScenario(openSource(file, file));
  const testCase = { name: 'script', file, absolutePath: file, open };
  try {
    return (await new ScriptRun(testCase, settings, workspace, assert.fail).run()).result;
  } finally {
    await workspace.close();
  }
}

const SCRIPTS = [
  [
    'pass',
    '# input\nstdin in\nshout\ncmp stdout want\n! shout\nstderr ^no\n-- in --\na\n-- want --\nA\n',
  ],
  [
    'pass',
    'env N=1\nmkdir d\ncd d\ncp ../in f\nunquote f\ncmpenv f ../want\ngrep -count=1 1 f\nrm f\n! exists f\n-- in --\n>1\n-- want --\n$N\n',
  ],
  ['pass', '! exec shout &job&\nwait job\nstderr input\n[exec:shout] stop found\nexists absent\n'],
  ['fail', 'stdin in\nshout\ncmp stdout in\n-- in --\na\n'],
  ['fail', 'stdot a\n'],
  ['skip', '[!short] skip\nexists absent\n'],
];

test('the core alone runs scripts, with the log of the whole', async (t) => {
  for (const [status, text] of SCRIPTS) {
    const dir = tempDir(t, { 'shout.cjs': PROGRAM });
    const program = path.join(dir, 'shout.cjs');
    const whole = await runScript(t, text, { programs: { shout: program } });
    const alone = await runAlone(whole.file, program);
    assert.equal(alone.status, status, alone.log);
    assert.equal(withoutTimes(alone.log), withoutTimes(whole.log));
  }
  const loaded = Object.keys(require.cache).map((file) =>
    path.relative(ROOT, file).split(path.sep),
  );
  const folders = loaded.filter(([top]) => top === 'build').map(([, folder]) => folder);
  assert.deepEqual([...new Set(folders)].sort(), ['core', 'util']);
});
