const assert = require('node:assert/strict');
const path = require('node:path');
const { describe, test } = require('node:test');
const { cli, tempDir } = require('../../helpers');
const { assertFails, assertPasses, savePage, update } = require('./pages');

const save = (t, lines, options) =>
  savePage(t, lines.join('\n'), { name: 'notes.rst', dialect: 'slightish', ...options });

test('commands are read from any text', async (t) => {
  const lines = [
    ...[
      'Prose, and $ no command.',
      '$ echo a; echo b >&2; echo; echo c; exit 2',
      '| a',
      'More prose.',
      '| ',
      '| c',
      '@ b',
      '? 2',
    ],
    ...["$ echo 'one \\", "line'", '| one line'],
    ...['$ mkdir d; cd d; X=1', '$ ls; pwd; echo "${X-unset}"', '| d', '| $WORK', '| unset'],
    ...["$ echo '$NAME $NONE' '$(echo sub)'", '| ${NAME} $NONE `echo sub`', '$ echo'],
  ];
  assertPasses(await save(t, lines, { env: { NAME: 'value' } }).run());
});

test('a subcommand is expanded before it runs, whatever its quotes', async (t) => {
  const lines = [
    ...['$ echo value $NONE', "| $(echo '$NAME' $NONE)"],
    ...['$ echo value a', "| `echo '${NAME} $(echo a)'`"],
  ];
  assertPasses(await save(t, lines, { env: { NAME: 'value' } }).run());
});

describe('a file fails at its line for', () => {
  const cases = [
    ['other output, with no wildcards', ['', '$ echo a', '| [..]'], 2, /^stdout differs/],
    ['a trailing space', ["$ echo 'a '", '| a'], 1, /^stdout differs/],
    ['unexpected stderr', ['$ echo a >&2'], 1, /^stderr differs/],
    ['a status', ['$ exit 1', '? 2'], 1, /^exit status 1, expected 2$/],
    ['output before any command', ['| a', '$ true'], 1, /out of place/],
    ['stdout after stderr', ['$ true', '@ a', '| b'], 3, /out of place/],
    ['a line after the status', ['$ true', '? 0', '@ a'], 3, /out of place/],
    ['no command', ['Prose'], 0, /nothing to run/],
  ];
  for (const [title, lines, line, message] of cases) {
    test(title, async (t) => assertFails((await save(t, lines).run())[0], line, message));
  }
});

test('a glob passes over prose', async (t) => {
  const page = save(t, ['$ true'], { files: { 'prose.rst': 'Prose' } });
  const results = await page.run({ files: path.join(page.dir, '*') });
  assert.deepEqual(
    results.map(({ name }) => name),
    ['notes'],
  );
});

test('an update keeps prose, expansions and line ends', async (t) => {
  const command = '$ echo "$NAME"; pwd; echo "$TOKEN"; printf \'\\44NAME\'; echo e >&2; exit 3\r';
  const page = save(t, [command, '| $NAME\r', 'Prose\r', '| old'], {
    env: { NAME: 'n', TOKEN: 'secret' },
    redact: ['TOKEN'],
  });
  const expected = [
    command,
    '| $NAME\r',
    'Prose\r',
    '| ${WORK}\r',
    '| ${TOKEN}\r',
    "| `printf '\\44'`NAME\r",
    '@ e\r',
    '? 3',
  ];
  assert.equal(await update(page), expected.join('\n'));
});

test('the command line takes -dialect', (t) => {
  const dir = tempDir(t, { good: '$ echo a\n| a\n', bad: '$ echo a\n| b\n' });
  const statuses = ['good', 'bad'].map((file) => cli(dir, ['-dialect', 'slightish', file]).status);
  assert.deepEqual(statuses, [0, 1]);
});

test('a subcommand that writes to stderr or fails gets a warning', async (t) => {
  const lines = ['$ echo $(echo a; echo oops >&2)', '| a', '$ echo `false`', '$ echo `true 2>&1`'];
  const [{ status, warnings }] = await save(t, lines).run();
  assert.equal(status, 'pass');
  assert.equal(warnings.length, 2);
  assert.match(
    warnings[0],
    /:1: \$\(echo a; echo oops >&2\) wrote to stderr, which is ignored: oops/,
  );
  assert.match(warnings[1], /:3: `false` ended with exit status 1/);
});

test('an update leaves a merge conflict alone', async (t) => {
  const lines = ['$ echo a', '<<<<<<< HEAD', '| b', '=======', '| c', '>>>>>>> topic'];
  const page = save(t, lines);
  assertFails((await page.run({ updateScripts: true }))[0], 0, /line 2: an unresolved merge/);
  assert.equal(page.read(), lines.join('\n'));
});

test('SLIGHTISH_TEMPLATE_DIR fills the work directory', (t) => {
  const dir = tempDir(t, { notes: '$ cat a\n| text\n', 'template/a': 'text\n' });
  const env = { SLIGHTISH_TEMPLATE_DIR: 'template' };
  assert.equal(cli(dir, ['-dialect', 'slightish', 'notes'], { env }).status, 0);
});

test('an update writes the variable for the work directory in whole paths only', async (t) => {
  const page = save(t, ['$ echo $WORK/a ${WORK}s']);
  await page.run({ updateScripts: true });
  assert.match(page.read(), /\| \$\{WORK\}\/a \/\S+s$/);
});
