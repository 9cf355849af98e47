const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { isAlive } = require('../../helpers');
const {
  assertFails,
  assertPasses,
  fence,
  runPage,
  savePage,
  transcript,
  update,
} = require('./pages');

// These programs say when they are done, so a long limit costs nothing.
const repl = (options, ...lines) => fence(`console maxWait=60s ${options}`, ...lines);

describe('a cmd fence', { skip: process.platform === 'win32' }, () => {
  for (const pty of ['pty', 'pty=false']) {
    test(`feeds one program, and is updated, with ${pty}`, async (t) => {
      const node = (...lines) =>
        transcript('$ mkdir d; cd d; export N=20') + repl(`cmd="node -i" ${pty}`, ...lines);
      const [set, use, where] = [
        '$ x = +process.env.N + 1',
        ['$ [x,', '> x * 2]'],
        '$ process.cwd()',
      ];
      const page = savePage(t, node(set, '0', ...use, where), { env: { NODE_REPL_HISTORY: '' } });
      assertFails((await page.run())[0], 5, /output differs/);
      assert.equal(await update(page), node(set, '21', ...use, '[ 21, 42 ]', where, "'[CWD]/d'"));
    });
  }

  test('waits for the prompt, which may share a line with the answer', async (t) => {
    const lines = [
      '$ echo a; sleep 0.5; echo b',
      'a',
      'b',
      '$ printf c',
      'c',
      '$ PS1="next> "',
      '$ test -t 0 && echo tty',
      'tty',
    ];
    assertPasses(await runPage(t, repl('cmd="sh -i"', ...lines)));
  });

  test('has stderr apart only without a terminal', async (t) => {
    const lines = ['$ echo a; echo b >&2', 'a', '! b'];
    assertPasses(await runPage(t, repl('cmd="sh -i +m" pty=false', ...lines)));
    assertFails(await runPage(t, repl('cmd=sh', ...lines)), 4, /add pty=false/);
  });

  test('waits for quiet where there is no prompt', async (t) => {
    for (const pty of ['pty', 'pty=false']) {
      assertPasses(await runPage(t, repl(`cmd=cat startupDelay=0 ${pty}`, '$ a', 'a', '$ b', 'b')));
    }
  });

  test('takes the end and the status from OSC 133', async (t) => {
    const program = fence(
      'sh file=marks.sh',
      String.raw`while printf '\033]133;A\007'; read -r n; do printf '%s' "$n"; sleep 0.3; printf '!\n\033]133;D;%s\007' "$n"; done`,
    );
    assertPasses(
      await runPage(t, program + repl('cmd="sh marks.sh"', '$ 0', '0!', '$ 3', '3!', '[3]')),
    );
  });

  test('fails if the program is gone, and records none of that', async (t) => {
    const gone = repl('cmd=sh', '$ exit 3', '? 3', '$ true');
    assertFails(await runPage(t, gone), 4, /^sh has ended, with status 3/);
    const missing = repl('cmd=no-such-program pty=false', '$ a', 'b');
    const page = savePage(t, missing);
    assertFails(
      (await page.run({ updateScripts: true }))[0],
      1,
      /ended at its start with status 127/,
    );
    assert.equal(page.read(), missing);
  });

  test('waits longer for a program that is busy starting', {
    skip: process.platform !== 'linux',
  }, async (t) => {
    const program = fence(
      'js file=slow.js',
      'for (const end = Date.now() + 2500; Date.now() < end; );',
      "console.log('Welcome'); require('repl').start();",
    );
    const { log } = await runPage(t, program + fence('console cmd="node slow.js"', '$ 1', 'other'));
    assert.doesNotMatch(log, /Welcome/);
    assert.match(log, /output differs/);
  });

  const DB = fence(
    'js file=db.js',
    "const rl = require('readline').createInterface({ input: process.stdin, output: process.stdout, prompt: 'db> ' });",
    'const later = (ms, text) => setTimeout(() => { console.log(text); rl.prompt(); }, ms);',
    "rl.on('line', (line) => {",
    "  if (line === 'slow') later(2300, '42 rows');",
    "  if (line === 'save') process.stdout.write('Saving... ') && later(300, 'done');",
    "  if (line === 'break') rl.on('close', () => { throw new Error('lost'); }).prompt();",
    '}).prompt();',
  );
  const db = (options, ...lines) => DB + fence(`console cmd="node db.js" ${options}`, ...lines);

  test('fails if the last command is never answered, or the program crashes at the end', async (t) => {
    const options = 'startupDelay=60s maxWait=500';
    assertFails(await runPage(t, db(options, '$ hang')), 11, /had not answered after 500ms/);
    assertFails(
      await runPage(t, db('maxWait=60s', '$ break')),
      11,
      /ended with status 1 after the fence's last/,
    );
    assertPasses(await runPage(t, repl('cmd="sh -i"', '$ false')));
  });

  test('waits for a slow answer, and does not take progress for a prompt', async (t) => {
    const text = db('', '$ slow', '42 rows', '$ save', 'Saving... done');
    const page = savePage(t, text);
    assertPasses(await page.run({ updateScripts: true }));
    assert.equal(page.read(), text);
  });

  test('leaves out the echo of a tab, and the codes of paste mode', async (t) => {
    assertPasses(
      await runPage(t, repl('cmd="node -i"', '$ 1 +\t1', '2'), { env: { NODE_REPL_HISTORY: '' } }),
    );
    const env = { TERM: 'xterm-256color' };
    assertPasses(await runPage(t, repl('cmd="bash --norc"', '$ echo hi', 'hi'), { env }));
  });

  test('says when no answer came', async (t) => {
    const { hints } = await runPage(t, fence('console cmd="sleep 99" maxWait=100', '$ a', 'b'));
    assert.match(hints.join('\n'), /had not answered after 100ms/);
  });

  test('is bound by the timeout, and its program ends with it', async (t) => {
    const page = savePage(t, repl('cmd=sh timeout=2s', '$ echo $$ > $ROOT/pid; exec sleep 99'));
    assertFails((await page.run())[0], 2, /timed out after 2s/);
    assert.equal(isAlive(Number(fs.readFileSync(path.join(page.dir, 'pid'), 'utf8'))), false);
  });

  test('works under the dialect of mdspec', async (t) => {
    const text = transcript('$ export N=2') + repl('cmd=sh', '$ x=$((N * 21))', '$ echo $x', '42');
    assertPasses(await savePage(t, text, { dialect: 'mdspec' }).run());
  });
});
