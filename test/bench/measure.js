const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { pathWithoutGo } = require('../acceptance/outside');

const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];

function execute(dir, [program, ...args], status) {
  // A bare environment: NODE_EXTRA_CA_CERTS alone would double the time of every Node process.
  const env = { PATH: `${dir}/bin${path.delimiter}${pathWithoutGo()}`, HOME: dir };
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
  return seconds;
}

/** Runs each command once a round, in turn, so that a slow spell of the machine hits them all. */
function race(dir, commands, rounds, status = 0) {
  const times = Object.fromEntries(Object.keys(commands).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, command] of Object.entries(commands))
      times[name].push(execute(dir, command, status));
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

module.exports = { peakMemory, race };
