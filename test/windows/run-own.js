// Runs scripts of this folder, on whichever thread loads it.
const Module = require('node:module');
const path = require('node:path');
const { runScripts } = require('testscript');
const { commands } = require('testscript/commands');
const { expectFailures } = require('../core/commands/expect-failures');
const { CLI } = require('../helpers');
const { GIT_FOR_WINDOWS = '', isWine } = require('./setting');

/** Makes this thread behave as if the optional package had not been installed. */
function hideKoffi() {
  const { require: load } = Module.prototype;
  Module.prototype.require = function (name) {
    return load.call(this, name.startsWith('@koromix/') ? 'koffi-is-hidden' : name);
  };
}

exports.runOwn = async ({ names, programs, hasKoffi = true }) => {
  if (!hasKoffi) hideKoffi();
  const results = await runScripts({
    files: names.map((name) => path.join(__dirname, 'scripts', `${name}.txtar`)),
    programs,
    cmds: { ...commands, 'expect-failures': expectFailures },
    conditions: { wine: () => isWine, koffi: () => hasKoffi },
    env: {
      CLI,
      NODE_DIR: path.dirname(process.execPath),
      GIT_FOR_WINDOWS,
      CROSS_SPAWN: require.resolve('cross-spawn'),
    },
    strict: true,
    timeout: 400_000,
  });
  return results.map(({ name, status, log, warnings }) => ({ name, status, log, warnings }));
};
