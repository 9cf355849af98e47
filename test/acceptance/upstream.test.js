// Go's own scripts, unedited, with the programs and commands that they expect supplied through
// our public API.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { runScripts } = require('testscript');
const { commands } = require('testscript/commands');
const { withoutTimes } = require('../helpers');
const { GO_BIN, UPSTREAM, testSuite } = require('./outside');

const programs = Object.fromEntries(
  fs
    .readdirSync(path.join(__dirname, 'programs'))
    .map((file) => [path.parse(file).name, path.join(__dirname, 'programs', file)]),
);

function echoandexit(ts, _neg, [code, stdout, stderr]) {
  if (stdout) ts.stdout.write(stdout);
  if (stderr) ts.stderr.write(stderr);
  if (code !== '0') ts.fatal(`told to exit with code ${code}`);
}

async function testscript(ts, neg, args) {
  const has = (flag) => args.includes(flag);
  const paths = args.filter((arg) => !arg.startsWith('-')).map((arg) => ts.mkAbs(arg));
  const results = await runScripts({
    ...(has('-files') ? { files: paths } : { dir: paths[0] }),
    programs,
    cmds: { echoandexit, 'some-param-cmd': () => {} },
    updateScripts: has('-update'),
    requireExplicitExec: has('-explicit-exec'),
    requireUniqueNames: has('-unique-names'),
    continueOnError: has('-continue'),
    verbose: has('-v'),
  });
  for (const { name, log } of results) {
    // Go's tests switch off the clock and the verbose listing of variables.
    const stable = withoutTimes(log).replace(/^WORK=.*?\n\n/s, '');
    ts.stdout.write(`** RUN ${name} **\n${stable.replaceAll(ts.workDir, '$WORK')}`);
  }
  const failed = results.some(({ status }) => status === 'fail');
  assert.equal(failed, neg);
}

const deferredOrder = [];
let deferredCount = 0;

const cmds = {
  echoandexit,
  testscript,
  setSpecialVal: (ts) => ts.setenv('SPECIALVAL', '42'),
  ensureSpecialVal: (ts) => assert.equal(ts.getenv('SPECIALVAL'), '42'),
  interrupt(ts) {
    assert.equal(ts.backgroundCmds().length, 1);
    ts.backgroundCmds()[0].kill('SIGINT');
  },
  waitfile: (ts, neg, [file]) => commands['wait-for'].run(ts, neg, ['file', file]),
  testdefer(ts) {
    const number = ++deferredCount;
    ts.defer(() => deferredOrder.push(number));
  },
  'setup-filenames': (ts, _neg, names) => assert.deepEqual(ts.value('filenames'), names),
  'test-values': (ts) => assert.deepEqual(ts.value('script'), { name: ts.name, answer: 1234 }),
  testreadfile: (ts, _neg, [file]) => assert.equal(ts.readFile(file), `${file}\n`),
  mkChdir(ts, _neg, [dir]) {
    fs.mkdirSync(ts.mkAbs(dir), { recursive: true });
    ts.chdir(dir);
  },
};

testSuite(
  "Go's testscript",
  38,
  {
    dir: path.join(UPSTREAM, 'testscript'),
    programs,
    cmds,
    // cond.txt wants [go1.1], which we ask of the go on PATH.
    env: { PATH: `${process.env.PATH}${path.delimiter}${GO_BIN}` },
    setup(env) {
      env.values.set('filenames', fs.readdirSync(env.workDir).sort());
      env.values.set('script', { name: env.name, answer: 1234 });
    },
  },
  () => assert.deepEqual(deferredOrder, [3, 2, 1]),
);

// With no `programs`, the package's own binaries are the ones under test.
testSuite("Go's txtar-c", 4, { dir: path.join(UPSTREAM, 'txtar-c') });
testSuite("Go's txtar-x", 4, { dir: path.join(UPSTREAM, 'txtar-x') });
