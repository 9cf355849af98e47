const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { Worker } = require('node:worker_threads');
const { CLI, eventually, readOr, runScript, startNode, tempDir } = require('../helpers');
const { runOwn } = require('./run-own');

const ARGS = `const args = process.argv.slice(2);
if (args[0] !== 'copy') console.log(JSON.stringify(args));
else process.stdin.pipe(process.stdout), (process.exitCode = 3);`;
const ABROAD = 'José & 日本語 (x86)/args.js';
const WRITE_PID = `fs.writeFileSync(process.env.PID, '' + process.pid); setTimeout(() => {}, 3e5)`;

function programsFor(t) {
  const greet = '#!/bin/sh\necho "hello, $1"\n';
  const dir = tempDir(t, { 'args.js': ARGS, [ABROAD]: ARGS, 'greet.sh': greet });
  return {
    args: `${dir}/args.js`,
    abroad: `${dir}/${ABROAD}`,
    greet: `${dir}/greet.sh`,
    testscript: CLI,
  };
}

async function expectPasses(t, results) {
  assert.ok(results.length > 0);
  for (const { name, status, log, warnings } of results) {
    const skip = name === 'git-bash' && !process.env.GIT_FOR_WINDOWS && 'needs Git for Windows';
    await t.test(name, { skip }, () => {
      assert.deepEqual({ status, warnings }, { status: 'pass', warnings: [] }, log);
    });
  }
}

/** In a thread whose variables are spelt as on Windows. Wine spells them in capitals. */
async function inWorker(workerData) {
  const { PATH, ComSpec, SystemRoot, TEMP, GIT_FOR_WINDOWS = '' } = process.env;
  const code = `const { parentPort, workerData } = require('node:worker_threads');
    require(${JSON.stringify(require.resolve('./run-own'))})
      .runOwn(workerData).then((results) => parentPort.postMessage(results));`;
  const env = { Path: PATH, ComSpec, SystemRoot, TEMP, GIT_FOR_WINDOWS };
  return (await once(new Worker(code, { eval: true, workerData, env }), 'message'))[0];
}

function exists(pid) {
  try {
    return process.kill(Number(pid), 0);
  } catch {
    return false;
  }
}

test('scripts about Windows', async (t) => {
  const names = fs.readdirSync(`${__dirname}/scripts`).map((file) => path.parse(file).name);
  await expectPasses(t, await runOwn({ names, programs: programsFor(t) }));
});

test('in a worker thread', async (t) => {
  await expectPasses(t, await inWorker({ names: ['exits', 'ending'], programs: {} }));
});

test('without koffi', async (t) => {
  await expectPasses(t, await inWorker({ names: ['ending'], programs: {}, hasKoffi: false }));
});

test('with a temporary folder that is not ASCII', async (t) => {
  const { TEMP } = process.env;
  const programs = programsFor(t);
  process.env.TEMP = path.dirname(programs.abroad);
  const results = await runOwn({ names: ['shims', 'git-bash'], programs }).finally(() => {
    process.env.TEMP = TEMP;
  });
  await expectPasses(t, results);
  assert.deepEqual(fs.readdirSync(path.dirname(programs.abroad)), ['args.js']);
});

test('an interrupt ends a batch file with what it started', async (t) => {
  const PID = path.join(tempDir(t), 'pid');
  const stop = new AbortController();
  const script = `exec ./a.bat\n-- a.bat --\n@node -e "${WRITE_PID}"\n`;
  const result = runScript(t, script, { env: { PID }, signal: stop.signal });
  const pid = await eventually(() => readOr(PID));
  stop.abort();
  const { status, warnings } = await result;
  assert.deepEqual([status, warnings, exists(pid)], ['fail', [], false]);
});

test('a timeout ends the program', async (t) => {
  const { log } = await runScript(t, '! exec node -e for(;;);\n', { timeout: 2000 });
  assert.match(log, /:1: test timed out/);
});

test('a forced kill of the command takes the descendants of its programs along', async (t) => {
  const dir = tempDir(t, { 'a.txtar': `exec ./a.bat\n-- a.bat --\n@node -e "${WRITE_PID}"\n` });
  const PID = path.join(dir, 'pid');
  const { child } = startNode(dir, [CLI, '-e', 'PID', 'a.txtar'], { PID, TEMP: dir });
  const pid = await eventually(() => readOr(PID));
  child.kill();
  await eventually(() => !exists(pid));
});

test('$WORK is removed once a stranger lets go of it', async (t) => {
  let workDir;
  async function hold(ts) {
    ({ workDir } = ts);
    const code = 'console.log(); process.stdin.resume()';
    const stranger = spawn(process.execPath, ['-e', code], { cwd: workDir });
    await once(stranger.stdout, 'data');
    assert.throws(() => fs.rmSync(workDir, { recursive: true }), { code: 'EBUSY' });
    ts.defer(() => void setTimeout(() => stranger.kill(), 300));
  }
  const { status, warnings, log } = await runScript(t, 'hold\n', { cmds: { hold } });
  assert.deepEqual([status, warnings, fs.existsSync(workDir)], ['pass', [], false], log);
});
