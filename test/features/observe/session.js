const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { CLI, eventually, startNode, tempDir } = require('../../helpers');

/** Starts the command in a new folder, which scripts know as `$DIR`, to be watched as it runs. */
function startCommand(t, files, args, env = {}) {
  const dir = tempDir(t, files);
  const { child, ended } = startNode(dir, [CLI, '-e', `DIR=${dir}`, ...args], env);
  t.after(() => child.kill());
  let hasEnded = false;
  ended.then(() => {
    hasEnded = true;
  });
  const seen = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].on('data', (chunk) => {
      seen[stream] += chunk;
    });
  }
  return {
    dir,
    child,
    ended,
    async see(pattern, stream = 'stdout') {
      await eventually(() => pattern.test(seen[stream]) || hasEnded, `${pattern}`);
      assert.match(seen[stream], pattern);
      return pattern.exec(seen[stream]);
    },
    /** Lets a program that is at `gate(name)` go on. */
    open: (name) => fs.writeFileSync(path.join(dir, name), ''),
  };
}

/** A shell command that waits until the test opens the gate of this name. */
const gate = (name) => `until test -e $DIR/${name}; do sleep 0.02; done`;

const REDACTING = { 'testscript.config.cjs': `exports.redact = ['TOKEN', 'UNUSED'];` };

module.exports = { gate, REDACTING, startCommand };
