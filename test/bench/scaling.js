const { CLI } = require('../helpers');
const { peakMemory, race } = require('./measure');
const { BUILT_INS, folder, numbered, times } = require('./workloads');

const one = (script) => ({ 'testdata/a.txtar': script });
const lines = (count, make) => times(count, (index) => `${make(index)}\n`).join('');

const DIMENSIONS = [
  { what: 'lines in a script', size: 20_000, files: (n) => one(lines(n, (i) => `env A=${i}`)) },
  {
    what: 'files in an archive',
    size: 2000,
    files: (n) => one(`stop\n${lines(n, (i) => `-- d${i % 50}/${i} --\nx`)}`),
  },
  {
    what: 'MB of output',
    size: 20,
    files: (n) => one(`exec head -c ${n}000000 /dev/zero\n! stdout x\n`),
  },
  {
    what: 'lines in a diff',
    size: 50_000,
    status: 1,
    files: (n) =>
      one(`cmp a b\n-- a --\n${lines(n, String)}-- b --\n${lines(n, (i) => (i % 10 ? i : -i))}`),
  },
  {
    what: 'lines with wildcards, in any order',
    size: 10_000,
    files(n) {
      const got = lines(n, (i) => `12:00 test ${(i * 7919) % n} passed in ${i % 97}ms`);
      const want = lines(n, (i) => `[..] test ${i} passed in [..]ms`);
      return one(`cmpmatch -unordered got want\n-- got --\n${got}-- want --\n${want}`);
    },
  },
  { what: 'scripts', size: 500, files: (n) => numbered(n, 'testdata/N.txtar', BUILT_INS) },
];

/** Rows of [what grows, time and memory at 1x, the same at 10x]. */
module.exports = function scaling(rounds) {
  const command = [process.execPath, CLI, 'testdata'];
  return DIMENSIONS.map(({ what, size, files, status }) => [
    `${size.toLocaleString('en')} ${what}`,
    ...[size, size * 10].map((amount) => {
      const dir = folder(files(amount));
      const seconds = race(dir, { command }, rounds, status).seconds('command');
      return `${seconds.toFixed(2)} s, ${Math.round(peakMemory(dir, command, status))} MB`;
    }),
  ]);
};
