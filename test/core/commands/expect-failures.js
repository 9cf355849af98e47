const assert = require('node:assert/strict');
const testscript = require('testscript');
const { commands, conditions } = require('testscript/commands');

const onWindows = process.platform === 'win32';

/** `...` in an expected message stands for any text, and on Windows a slash for either kind. */
function fits(message, expected) {
  const parts = expected.split('...').map((part) => part.replace(/\W/g, '\\$&'));
  const pattern = parts.join('.*').replaceAll('\\/', onWindows ? '[\\\\/]' : '/');
  return new RegExp(`^${pattern}$`, 's').test(message);
}

exports.expectFailures = {
  usage: 'file [VAR...]',
  summary:
    'Runs a script in a copy of $WORK. Exactly its lines with a comment must fail, with the comment as their message.',
  async run(ts, _neg, [file, ...variables]) {
    const [{ failures }] = await testscript.runScripts({
      files: [ts.mkAbs(file)],
      fixtures: ts.workDir,
      env: Object.fromEntries(variables.map((name) => [name, ts.getenv(name)])),
      cmds: commands,
      conditions,
      continueOnError: true,
      updateScripts: false,
      shard: '1/1',
    });
    const expected = ts
      .readFile(file)
      .split('\n')
      .map((line) => (onWindows && /^\[unix\] [^#]/.test(line) ? '' : line))
      .map((line) => / # (.*)/.exec(line)?.[1]);
    const actual = expected.map(() => undefined);
    for (const { line, message } of failures) {
      const wanted = expected[line - 1];
      actual[line - 1] = wanted && fits(message, wanted) ? wanted : message;
    }
    assert.deepEqual(actual, expected);
  },
};
