const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const { describe, test } = require('node:test');
const { Worker } = require('node:worker_threads');
const { runScripts } = require('testscript');
const { ROOT, eventually, isAlive, readOr, tempDir } = require('../../../helpers');
const { canListChildren, children, scripts } = require('./busy-run');

const openFiles = () => fs.readdirSync('/proc/self/fd').length;

function inThread(params) {
  const code = `const { parentPort, workerData } = require('node:worker_threads');
    process.on('warning', (warning) => { throw warning; });
    require(${JSON.stringify(ROOT)}).runScripts(workerData).then((results) => {
      const { children } = require(${JSON.stringify(require.resolve('./busy-run'))});
      parentPort.postMessage([results.flatMap(({ failures }) => failures), children()]);
    });`;
  return new Worker(code, { eval: true, workerData: params });
}

describe('threads', { skip: !canListChildren }, () => {
  test('several at once, beside the main one, leave no zombie or descriptor', async (t) => {
    const dir = `${tempDir(t, scripts(6))}/testdata`;
    const runAll = async (count) => {
      const workers = Array.from({ length: count }, () => inThread({ dir }));
      const exits = workers.map((worker) => once(worker, 'exit'));
      const reports = workers.map((worker) => once(worker, 'message'));
      const [results, ...others] = await Promise.all([runScripts({ dir }), ...reports]);
      await Promise.all(exits);
      return [[results.flatMap(({ failures }) => failures), children()], ...others.flat()];
    };
    await runAll(1);
    const before = openFiles();
    assert.deepEqual(await runAll(3), Array(4).fill([[], '']));
    assert.equal(openFiles(), before);
    assert.equal(process.listenerCount('SIGCHLD'), 0);
  });

  test('one that is terminated leaves no program running, and no descriptor', async (t) => {
    const OUT = tempDir(t, { 'a.txt': "exec sh -c 'echo $$ >$OUT/pid; exec sleep 600'\n" });
    const before = openFiles();
    const worker = inThread({ dir: OUT, env: { OUT } });
    const pid = Number(await eventually(() => readOr(`${OUT}/pid`)));
    await worker.terminate();
    await eventually(() => !isAlive(pid));
    assert.equal(openFiles(), before);
  });
});
