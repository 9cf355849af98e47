const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { pathWithoutGo } = require('../acceptance/outside');
const { scratchDir } = require('../packed/install');

const nodeFolder = scratchDir();
fs.symlinkSync(process.execPath, path.join(nodeFolder, 'node'));

function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

function execute(dir, [program, ...args], status) {
  // A bare environment: NODE_EXTRA_CA_CERTS alone would double the time of every Node process.
  // Go's command starts a Node program by its #! line, which must find the Node that we use.
  const folders = [`${dir}/bin`, nodeFolder, pathWithoutGo()];
  const env = { PATH: folders.join(path.delimiter), HOME: dir };
  const startedAt = performance.now();
  const ended = spawnSync(program, args, {
    cwd: dir,
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
    maxBuffer: 2 ** 28,
  });
  const seconds = (performance.now() - startedAt) / 1000;
  const report = ended.error ?? `${ended.stdout}${ended.stderr}`.slice(-2000);
  assert.equal(ended.status, status, `${program} ${args.slice(0, 3).join(' ')}\n${report}`);
  // A script that fails warm runs again cold, and its time would not be that of warm calls.
  assert.doesNotMatch(`${ended.stdout}`, /warning:.*\bwarm\b/);
  return { seconds, stdout: `${ended.stdout}` };
}

/** Runs each command once a round, in turn, so that a slow spell of the machine hits them all. */
function race(dir, commands, rounds, status = 0) {
  const times = Object.fromEntries(Object.keys(commands).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, command] of Object.entries(commands))
      times[name].push(execute(dir, command, status).seconds);
  }
  return {
    seconds: (name) => median(times[name]),
    ratio: (name, other) => median(times[name].map((time, round) => time / times[other][round])),
  };
}

/** The peak resident memory of a command, in megabytes, by GNU time. */
function peakMemory(dir, command, status = 0) {
  const report = path.join(dir, 'peak-memory');
  execute(dir, ['/usr/bin/time', '--quiet', '-f', '%M', '-o', report, ...command], status);
  return (Number(fs.readFileSync(report, 'utf8')) * 1024) / 1e6;
}

/** The CPU seconds of a command and all its descendants, and what it printed. */
function cpuTime(dir, command) {
  const report = path.join(dir, 'cpu-time');
  const script = path.join(__dirname, 'cpu-time.py');
  const { stdout } = execute(dir, ['/usr/bin/python3', script, report, ...command], 0);
  return { seconds: Number(fs.readFileSync(report, 'utf8')), stdout };
}

module.exports = { cpuTime, median, peakMemory, race };
