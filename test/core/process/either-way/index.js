const { describe } = require('node:test');

/** Registers the tests of the named files, with every program started by `node` or by `posix`. */
module.exports = (way, ...names) => {
  process.env.TESTSCRIPT_SPAWN = way;
  const skip = way === 'posix' && process.platform !== 'linux';
  describe(`TESTSCRIPT_SPAWN=${way}`, { skip }, () => {
    for (const name of names) require(`./${name}`);
  });
};
