const fs = require('node:fs');
const path = require('node:path');
const { CLI, eventually, startNode, tempDir } = require('../../helpers');

const PROMPT = /^Watching for changes/gm;

const PROJECT = {
  'package.json': '{ "bin": { "cli": "cli.js" } }',
  'cli.js': "console.log(require('./lib/word'));",
  'lib/word.js': "module.exports = 'one';",
  'testdata/a.txtar': 'cli\nstdout .\n',
  'testdata/b.txtar': 'cli\ncmp stdout want\n-- want --\none\n',
};

/** Starts `-watch` in a new project, or in its folder `cwd`. One script runs at a time. */
function startWatch(t, files = {}, args = [], { cwd = '.', prepare } = {}) {
  let stop;
  t.after(() => stop());
  const dir = tempDir(t, { ...PROJECT, ...files });
  prepare?.(dir);
  const { child, ended } = startNode(path.join(dir, cwd), [CLI, '-watch', '-p', '1', ...args]);
  stop = () => child.kill() && ended;
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].on('data', (chunk) => {
      output[stream] += chunk;
    });
  }
  let prompts = 0;
  let read = 0;
  return {
    dir,
    child,
    ended,
    output,
    /** As an editor saves: by a rename, so that no round sees half of it. */
    save(file, text) {
      fs.mkdirSync(path.dirname(path.join(dir, file)), { recursive: true });
      fs.writeFileSync(path.join(dir, `${file}.tmp`), text);
      fs.renameSync(path.join(dir, `${file}.tmp`), path.join(dir, file));
    },
    /** The verdicts since the last call, once the watcher is waiting again. */
    async verdicts() {
      prompts++;
      await eventually(() => output.stderr.match(PROMPT)?.length >= prompts, `prompt ${prompts}`);
      await new Promise(setImmediate);
      const fresh = output.stdout.slice(read);
      read = output.stdout.length;
      return fresh.match(/^(?:PASS|FAIL) \S+/gm) ?? [];
    },
  };
}

module.exports = { PROJECT, startWatch };
