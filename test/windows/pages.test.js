const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { runScripts } = require('testscript');
const { tempDir } = require('../helpers');
const { GIT_FOR_WINDOWS, addGitTools, isWine } = require('./setting');

// Under Wine, Git's bash cannot fork to start a program. So the outer shell gives way to the
// inner one, which waits for commands without sleeping, and a page ends with its only program.
const WITHOUT_FORKS = `
trap '[[ $BASH_COMMAND == \\"\\$0\\"* ]] && eval "exec $BASH_COMMAND"' DEBUG
command() { [[ $2 == sleep ]] || builtin command "$@"; }
`;

addGitTools();

async function expectPass(t, lines, params) {
  const dir = tempDir(t, {
    'page.md': ['```console', ...lines, '```', ''].join('\n'),
    'José/args.js': 'console.log(JSON.stringify(process.argv.slice(2)))',
    'without-forks.sh': WITHOUT_FORKS,
  });
  const [{ status, log }] = await runScripts({
    files: path.join(dir, 'page.md'),
    programs: { args: path.join(dir, 'José', 'args.js') },
    env: isWine ? { BASH_ENV: path.join(dir, 'without-forks.sh') } : {},
    ...params,
  });
  assert.equal(status, 'pass', log);
}

const options = { skip: !GIT_FOR_WINDOWS && 'needs Git for Windows' };
const CALL = ['$ exec args "a b" \'"\' %PATH% "^&"', '["a b","\\"","%PATH%","^&"]'];

test("a page keeps its shell's state, and calls a program by its bare name", options, (t) =>
  expectPass(t, ['$ kept=1; false', '? 1', '$ echo "$kept $WORK"', '1 [CWD]', ...CALL]),
);

test("a page in tryscript's dialect calls it too", options, (t) =>
  expectPass(t, CALL, { dialect: 'tryscript' }),
);
