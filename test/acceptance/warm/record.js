// Commands that write down what a program did. They never fail for it, because a script that
// fails warm runs again cold, which would hide the difference.
const fs = require('node:fs');
const path = require('node:path');

function note(ts, entry) {
  const line = JSON.stringify(entry).replaceAll(ts.workDir, '$WORK');
  fs.appendFileSync(ts.getenv('RECORD'), `${line}\n`);
}

module.exports = {
  async record(ts, _neg, words) {
    const ending = await ts.exec(...words).then(
      () => 0,
      (error) => error.exitCode ?? error.message,
    );
    const [stdout, stderr] = ['stdout', 'stderr'].map((stream) =>
      ts.readFile(stream).replace(/\(node:\d+\)/g, '(node)'),
    );
    const files = fs
      .readdirSync(ts.cwd, { recursive: true })
      .filter((name) => fs.statSync(ts.mkAbs(name)).isFile())
      .map((name) => [name, ts.readBytes(name).toString('latin1')]);
    const call = `${path.basename(ts.cwd)}: ${words.join(' ')}`;
    note(ts, { call, ending, stdout, stderr, files: Object.fromEntries(files) });
  },
};
