// Each benchmark returns rows of [work, measured, target].
const fs = require('node:fs');
const path = require('node:path');
const { GO_TESTSCRIPT } = require('../acceptance/outside');
const { SIX } = require('../acceptance/warm/programs');
const { CLI, ROOT } = require('../helpers');
const { binary, install } = require('../packed/install');
const { cpuTime, median, peakMemory, race } = require('./measure');
const { pageOfCalls, unchangedPrograms } = require('./unchanged');
const { UNTUNED } = require('./untuned');
const { builtInScripts, folder, nativeCalls, oneBuiltIn, sameWork } = require('./workloads');

const NODE = process.execPath;
const OURS = [NODE, CLI, 'testdata'];
const go = (dir) => [
  GO_TESTSCRIPT,
  ...fs.readdirSync(`${dir}/testdata`).map((name) => `testdata/${name}`),
];
const OTHER_TOOLS = {
  bats: ['bats', 'all.bats'],
  tryscript: [binary(ROOT, 'tryscript'), 'run', 'pages/*.tryscript.md'],
};

const time = (result, name) => `${result.seconds(name).toPrecision(3)} s`;
const verdict = (target, met) => `${target}: ${met ? 'met' : 'MISSED'}`;

function faster(result, work, name, other, target) {
  const ratio = result.ratio(other, name);
  const measured = `${ratio.toPrecision(3)}x faster than ${other} (${time(result, name)} against ${time(result, other)})`;
  return [work, measured, target ? verdict(`${target}x`, ratio >= target) : ''];
}

function relative(result, work, other, target) {
  const ratio = result.ratio('ours', other);
  const measured = `${ratio.toFixed(2)}x the time of ${other} (${time(result, 'ours')} against ${time(result, other)})`;
  return [work, measured, target ? verdict(`at most ${target}x`, ratio <= target) : ''];
}

/** Go's command takes minutes over these, so they get one round whatever was asked for. */
function sixAgainstGo(calls, target) {
  const races = unchangedPrograms('six-programs', SIX, calls).map(({ name, dir }) => ({
    name,
    result: race(dir, { Go: go(dir), warm: [...OURS, '-warm'] }, 1),
  }));
  const product = races.reduce((all, { result }) => all * result.ratio('Go', 'warm'), 1);
  const mean = product ** (1 / races.length);
  return [
    ...races.map(({ name, result }) =>
      faster(result, `${calls} calls of ${name}, unchanged, \`-warm\``, 'warm', 'Go'),
    ),
    [
      'Their geometric mean',
      `${mean.toPrecision(3)}x faster than Go`,
      verdict(`${target}x`, mean >= target),
    ],
  ];
}

const programs = ({ calls = 200 }) => sixAgainstGo(calls, 9);
const ordinary = ({ calls = 60 }) => sixAgainstGo(calls, 6);

function untuned({ calls = 30 }) {
  const measured = unchangedPrograms('untuned-programs', UNTUNED, calls).map(({ name, dir }) => {
    const [cold, warm] = ['-cold', '-warm'].map((mode) => cpuTime(dir, [...OURS, mode]));
    return { name, cold, warm, ratio: cold.seconds / warm.seconds };
  });
  const ratios = measured.map(({ ratio }) => ratio);
  const overall = (work, ratio, target) => [
    work,
    ratio.toFixed(2),
    verdict(target, ratio >= target),
  ];
  return [
    ...measured.map(({ name, cold, warm, ratio }) => [
      `${calls} calls of ${name}, CPU time cold over warm`,
      `${ratio.toFixed(2)} (${cold.seconds.toFixed(1)} s against ${warm.seconds.toFixed(1)} s); ${/^warm: .*/m.exec(warm.stdout)}`,
      '',
    ]),
    overall('Their median', median(ratios), 2.5),
    overall('The worst', Math.min(...ratios), 0.9),
  ];
}

function page({ rounds }) {
  const file = 'page.tryscript.md';
  const commands = {
    warm: [NODE, CLI, '-warm', file],
    tryscript: [binary(ROOT, 'tryscript'), 'run', file],
  };
  const result = race(pageOfCalls(200), commands, rounds);
  return [
    faster(result, 'A page of 200 calls of a small Node program, `-warm`', 'warm', 'tryscript', 5),
  ];
}

function memory() {
  const dir = folder({
    'testscript.config.js': `module.exports = { programs: { cli: './cli.mjs' } };`,
    'cli.mjs': `import yargs from ${JSON.stringify(path.join(ROOT, 'node_modules/yargs/index.mjs'))};
      import { appendFileSync } from 'node:fs';
      appendFileSync(new URL('sizes', import.meta.url), process.pid + ' ' + process.memoryUsage.rss() + '\\n');
      await yargs(['--help']).parseAsync();`,
    'testdata/a.txtar': 'cli\n'.repeat(2000),
  });
  race(dir, { warm: [...OURS, '-warm', '-timeout=10m'] }, 1);
  const calls = fs
    .readFileSync(`${dir}/sizes`, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(' '));
  const peak = (count) =>
    Math.round(Math.max(...calls.slice(0, count).map(([, size]) => size)) / 1e6);
  const workers = new Set(calls.map(([pid]) => pid)).size;
  const measured = `at most ${peak(200)} MB by call 200, ${peak(1000)} MB by 1,000 and ${peak(2000)} MB by 2,000; workers: ${workers}`;
  return [
    [
      "A worker's memory, with a yargs program in ES modules",
      measured,
      verdict('under 450 MB', peak(2000) < 450),
    ],
  ];
}

function commander({ rounds, rivals = OTHER_TOOLS }) {
  const program = path.join(ROOT, 'test/programs/on-commander.cjs');
  const params = JSON.stringify({ programs: { words: { path: program, warm: true } } });
  const installed = install(['jest@30']);
  const calls = [
    ['words greet ada', 'hello, ada'],
    ['words greet --shout ada', 'HELLO, ADA'],
    ['words count text', '3'],
    ['words count --lines text', '1'],
    ['words --version', '1.2.3'],
  ];
  const dir = folder(
    {
      ...sameWork(100, calls),
      'bin/words': `#!${NODE}\nrequire(${JSON.stringify(program)}).main(process.argv.slice(2));\n`,
      'testscript.config.js': `module.exports = ${params};`,
      'plain.cjs': `module.exports = ${JSON.stringify({ programs: { words: program } })};`,
      'cli.test.js': `require('testscript').run(${params});`,
    },
    installed,
  );
  const result = race(
    dir,
    {
      Go: go(dir),
      warm: OURS,
      'node:test': [NODE, '--test', 'cli.test.js'],
      Jest: [binary(installed, 'jest')],
      cold: [...OURS, '-cold'],
      plain: [...OURS, '-config', 'plain.cjs'],
      xargs: ['sh', '-c', `ls testdata/* | xargs -P2 -n1 ${GO_TESTSCRIPT}`],
      ...rivals,
    },
    rounds,
  );
  const work = '100 scripts x 5 calls of a commander program';
  return [
    faster(result, `${work}, warm`, 'warm', 'Go', 25),
    faster(result, 'The same under node:test', 'node:test', 'Go'),
    faster(result, 'The same under Jest', 'Jest', 'Go'),
    ...Object.keys(rivals).map((rival) => faster(result, 'The same, warm', 'warm', rival)),
    faster(result, 'The same, cold: no `warm`', 'plain', 'Go', 1.5),
    faster(result, 'The same, cold: `warm` and `-cold`', 'cold', 'Go', 1.5),
    faster(result, "The same, by Go's command under `xargs -P2`", 'xargs', 'Go'),
  ];
}

const SPAWN_LOOP = `const { spawn } = require('node:child_process');
(async () => {
  for (let call = 0; call < 1000; call++) {
    const child = spawn('/bin/echo', ['hello']);
    child.stdout.resume();
    child.stderr.resume();
    await new Promise((resolve) => child.on('close', resolve));
  }
})();`;

function native({ rounds, rivals = OTHER_TOOLS }) {
  const dir = folder({ ...nativeCalls(), 'loop.js': SPAWN_LOOP });
  const result = race(
    dir,
    { ours: OURS, 'a spawn loop': [NODE, 'loop.js'], Go: go(dir), ...rivals },
    rounds + 2,
  );
  return [
    relative(result, '200 scripts x 5 calls of a native program', 'Go', 1.3),
    ...['a spawn loop', ...Object.keys(rivals)].map((other) => relative(result, 'The same', other)),
  ];
}

function builtins({ rounds }) {
  const dir = folder(builtInScripts());
  const result = race(dir, { ours: OURS, Go: go(dir) }, rounds + 4);
  return [relative(result, '1,000 scripts of built-ins only', 'Go', 1.5)];
}

function startup({ rounds }) {
  const dir = folder(oneBuiltIn());
  const result = race(
    dir,
    { ours: OURS, '`node -e 0`': [NODE, '-e', '0'], Go: go(dir) },
    rounds * 20 + 1,
  );
  return [
    relative(result, 'One script of one built-in', '`node -e 0`', 1.55),
    relative(result, 'The same', 'Go'),
  ];
}

function output({ rounds }) {
  const dir = folder({
    big: `${'0123456789 abcdefghijklmnopqrstuvwxyz ABCDEFGHIJK\n'.repeat(2_000_000)}end 42\n`,
  });
  folder(
    { 'testdata/big.txtar': `exec cat ${dir}/big\ncmp stdout ${dir}/big\nstdout 'end \\d+'\n` },
    dir,
  );
  const result = race(dir, { ours: OURS, Go: go(dir) }, rounds + 4);
  const [ours, theirs] = [OURS, go(dir)].map((command) => peakMemory(dir, command) / 100);
  return [
    relative(result, '`cmp` and `stdout` on 100 MB of output', 'Go', 2),
    [
      'The same, peak memory',
      `${ours.toFixed(1)}x the output (Go: ${theirs.toFixed(1)}x)`,
      verdict('under 5x', ours < 5),
    ],
  ];
}

/** This checkout against another built one. */
function checkout({ rounds, against, calls = 60 }) {
  const six = unchangedPrograms('six-programs', SIX, calls);
  const work = [
    ['One script of one built-in', folder(oneBuiltIn()), rounds * 20 + 1],
    ['1,000 scripts of built-ins only', folder(builtInScripts()), rounds + 2],
    ['200 scripts x 5 calls of a native program', folder(nativeCalls()), rounds + 2],
    ...six.map(({ name, dir }) => [`${calls} calls of ${name}, \`-warm\``, dir, rounds, '-warm']),
  ];
  const theirs = [NODE, path.resolve(against, 'dist', 'cli.js'), 'testdata'];
  return work.map(([what, dir, count, ...flags]) => {
    const commands = { ours: [...OURS, ...flags], [against]: [...theirs, ...flags] };
    return relative(race(dir, commands, count), what, against);
  });
}

module.exports = {
  checkout,
  programs,
  ordinary,
  untuned,
  page,
  memory,
  commander,
  native,
  builtins,
  startup,
  output,
};
