// For `testscript -config test/programs/testscript.config.cjs testdata`, which runs all of it.
const warm = (file) => ({ path: `${__dirname}/${file}`, warm: true });
const built = (file) => `${__dirname}/../../dist/${file}`;

module.exports = {
  ...require('../../testscript.config.cjs'),
  strict: true,
  programs: {
    words: warm('on-commander.cjs'),
    sum: warm('on-yargs.mjs'),
    probe: warm('probe.cjs'),
    testscript: built('cli.js'),
    'txtar-c': built('txtar-c.js'),
    'txtar-x': built('txtar-x.js'),
  },
};
