// Which tests a page has, and that none passes by mistake.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const testscript = require('testscript');
const { ROOT, cleanEnv, cli, tempDir } = require('./helpers');
const {
  assertFails,
  assertPasses,
  fence,
  frontMatter,
  runPage,
  savePage,
  transcript,
} = require('./markdown-pages');

testscript.run({
  files: path.join(ROOT, 'testdata/markdown/*.md'),
  name: 'pages',
  programs: {},
  strict: true,
});

const PASSING = transcript('$ true');
const SCRIPT = fence('txtar', 'exists .');
const verdicts = (results) => results.map(({ name, status }) => `${name} ${status}`);

describe('finding tests', () => {
  test('scripts are named after their heading', async (t) => {
    const page = [
      SCRIPT,
      '# Über `cmp` (2)\n',
      SCRIPT,
      PASSING,
      fence('testscript', 'exists no'),
      'Last\n---\n',
      SCRIPT,
    ];
    assert.deepEqual(
      verdicts(await savePage(t, page.join('\n'), { name: 'Guide.MARKDOWN' }).run()),
      [
        'Guide pass',
        'Guide/script pass',
        'Guide/über-cmp-2 pass',
        'Guide/über-cmp-2-2 fail',
        'Guide/last pass',
      ],
    );
  });

  test('a page in a scripts folder is no test', async (t) => {
    const dir = tempDir(t, { 'a.txtar': 'exists .\n', 'README.md': transcript('$ false') });
    for (const params of [{ dir }, { files: dir }]) {
      assert.deepEqual(verdicts(await testscript.runScripts(params)), ['a pass']);
    }
  });

  test('a page with nothing to run fails only if it is named or alone', async (t) => {
    const prose = frontMatter('cwd: [') + fence('console skip', '$ true');
    const { dir, file, run } = savePage(t, prose, { files: { 'other.md': PASSING } });
    const glob = path.join(dir, '*.md');
    assertFails((await run())[0], 0, /^nothing to run/);
    assert.deepEqual(verdicts(await run({ files: glob })), ['other pass']);
    assert.deepEqual(verdicts(await run({ files: [glob, file] })), ['other pass', 'page fail']);
    await assert.rejects(run({ files: path.join(dir, 'p*.md') }), /nothing to run in .*page\.md$/);
  });

  test('a bad page or fence stops no other', async (t) => {
    const dir = tempDir(t, {
      'a.md': Buffer.of(0xff, 0xfe, 0, 0),
      'b.md': transcript('no command') + SCRIPT,
      'c.md': PASSING,
    });
    const results = await testscript.runScripts({
      files: [path.join(dir, '*.md'), path.join(dir, 'd.md')],
    });
    assert.deepEqual(verdicts(results), ['a fail', 'b fail', 'b/script pass', 'c pass', 'd fail']);
    assertFails(results[0], 0, /UTF-32/);
    assertFails(results[4], 0, /no such file/);
  });

  test('the command line reruns one script of a page', (t) => {
    const dir = tempDir(t, { 'page.md': `${PASSING}# Bad\n${fence('txtar', 'exists no')}` });
    const { status, stdout, stderr } = cli(dir, ['page.md']);
    assert.equal(status, 1);
    assert.match(stdout + stderr, /page\.md:6: /);
    assert.equal(cli(dir, ['-run', '^page$', 'page.md']).status, 0);
    assert.equal(cli(dir, ['-run', '^page/bad$', 'page.md']).status, 1);
  });

  test('the parsers are loaded only for a page', (t) => {
    const dir = tempDir(t, {
      'a.txtar': 'exists .\n',
      'b.md': PASSING,
      'c.md': frontMatter('a: b') + PASSING,
    });
    const program = `require('testscript').runScripts({ files: process.argv[1] }).then(() => console.log(
      ['commonmark', 'yaml'].filter((name) => require.cache[require.resolve(name)]).join()))`;
    const loaded = (file) =>
      spawnSync(process.execPath, ['-e', program, path.join(dir, file)], {
        cwd: ROOT,
        env: cleanEnv(),
        encoding: 'utf8',
      }).stdout;
    assert.deepEqual(['a.txtar', 'b.md', 'c.md'].map(loaded), [
      '\n',
      'commonmark\n',
      'commonmark,yaml\n',
    ]);
  });
});

describe('a page fails at its line for', () => {
  const matter = (...lines) => frontMatter('title: T', ...lines) + PASSING;
  const cases = [
    ['other output', transcript('$ true', '$ echo a', 'b'), 3, /^output differs/],
    ['unexpected stderr', transcript('$ echo a >&2'), 2, /^output differs/],
    [
      'output on the wrong stream',
      transcript('$ echo a', '! a'),
      2,
      /^stdout differs.*stderr differs/,
    ],
    ['stderr where a bare ! wants none', transcript('$ echo a >&2', '!'), 2, /^stderr differs/],
    ['an unexpected status', transcript('$ exit 3'), 2, /^exit status 3, expected 0$/],
    ['an unexpected success', transcript('$ true', '[1]'), 2, /^exit status 0, expected 1$/],
    [
      'a capture that changed',
      transcript('$ echo a', '{{x:*}}', '$ echo b', '{{x}}'),
      4,
      /differs/,
    ],
    ['a reference to no capture', transcript('$ echo a', '{{x}}'), 2, /differs/],
    ['dots within a line', transcript('$ echo Waiting failed', 'Waiting...'), 2, /differs/],
    ['a capture with a bad pattern', transcript('$ echo a', '{{x:/(/}}'), 2, /^in {{x:\/\(\/}}: /],
    ['no command', PASSING + transcript('npm install'), 4, /no line that starts with "\$ "/],
    ['an empty fence', transcript(), 1, /no line that starts/],
    ['output before any command', transcript('', 'a', '$ true'), 3, /before any command/],
    ['two statuses', transcript('$ true', '? 0', '? 1'), 4, /second status/],
    ['a last line that goes on', transcript('$ echo \\'), 2, /ends in a backslash/],
    ['an open fence', '```console\n$ true\n', 1, /never closed/],
    ['an open fence that swallows a test', `${PASSING}\`\`\`\`js\n${PASSING}`, 4, /never closed/],
    ['a script with no command', fence('txtar', '# only', '-- a --'), 1, /no command/],
    ['a failing script', `Text\n\n${fence('txtar', 'exists .', 'exists no')}`, 5, /does not exist/],
    ['a REPL', fence('console cmd="node -i"', '$ 1'), 1, /option "cmd" is not supported/],
    ['a misspelt option', fence('console skpi', '$ true'), 1, /did you mean "skip"/],
    ['an option of console fences on a script', fence('txtar reset', 'exists .'), 1, /"reset"/],
    ['a bad option value', fence('console exit=x', '$ true'), 1, /"exit" takes a status/],
    ['a missing cwd', fence('console cwd=no', '$ true'), 1, /^fence options: exit status/],
    [
      'options on a heading',
      `# A {timeout=5}\n${PASSING}`,
      1,
      /"timeout" is not supported on a heading/,
    ],
    ['an only comment', `\n# A <!-- only -->\n${PASSING}`, 2, /only --> is not supported/],
    ['one file twice', fence('file=a') + fence('text file=./a') + PASSING, 3, /line 1 has a file/],
    ['a file outside', fence('text file=../a') + PASSING, 0, /outside the work directory/],
    [
      'a copy to outside',
      matter('fixtures: [{ source: page.md, dest: ../a }]'),
      0,
      /outside the work/,
    ],
    ['a missing fixture', matter('fixtures: [no]'), 3, /fixture no does not exist/],
    [
      'a misspelt fixture field',
      matter('fixtures: [{ source: a, dst: b }]'),
      3,
      /"fixtures" takes/,
    ],
    ['bad YAML', matter('env: a: b'), 3, /not YAML/],
    ['an unknown alias', matter('env: *none'), 3, /not YAML/],
    ['cwd', matter('cwd: .'), 3, /"cwd" is not supported/],
    ['no sandbox', matter('sandbox: false'), 3, /"sandbox" cannot be false/],
    ['a plugin', matter('mdspec:', '  plugin: ./a.ts'), 3, /"mdspec" is not supported/],
    ['a misspelt key', matter('timout: 5'), 3, /did you mean "timeout"/],
    ['a bad timeout', matter('timeout: soon'), 3, /"timeout" takes milliseconds/],
    ['a list for env', matter('env: [a]'), 3, /"env" takes names with values/],
    ['PATH in env', matter('env: { PATH: /bin }'), 3, /use "path"/],
    ['a pattern that looks ahead', matter("patterns: { A: '(?=a)' }"), 3, /A that is not RE2/],
    [
      'a failing before',
      frontMatter('before: exit 2') + transcript('$ false'),
      2,
      /^before: exit status 2/,
    ],
    ['a failing after', matter('after: "false"'), 3, /^after: exit status 1/],
  ];
  for (const [title, page, line, message] of cases) {
    test(title, async (t) => assertFails(await runPage(t, page), line, message));
  }
});

describe('a failure', () => {
  test('shows a diff in which matched wildcards are equal', async (t) => {
    const page = transcript(
      "$ printf '%s\\n' 'took 5ms' x y 'total 4'",
      'took [..]ms',
      '...',
      'total 3',
    );
    const { log } = await runPage(t, page);
    assert.match(
      log,
      /^--- output\n\+\+\+ .*page\.md:2\n@@.*\n took \[\.\.\]ms\n \.\.\.\n-total 4\n\+total 3\n/m,
    );
  });

  test('explains text that was meant as a wildcard', async (t) => {
    const { hints } = await runPage(t, transcript('$ echo a', 'b...', '{{id}}', '/(?=a)a/'));
    assert.match(
      hints.join('\n'),
      /the wildcard is "\[\.\.\]"\n.*captured {{id}}.*\n.*not RE2 syntax/,
    );
  });

  test('ends the page, unless it is to continue', async (t) => {
    const page = savePage(t, transcript('$ false', '$ false') + transcript('$ false'));
    const failing = async (params) => (await page.run(params))[0].failures.map(({ line }) => line);
    assert.deepEqual(await failing(), [2]);
    assert.deepEqual(await failing({ continueOnError: true }), [2, 3, 6]);
  });
});

test('programs, env, fixtures and setup reach the commands', async (t) => {
  const files = { 'tool.js': 'console.log(process.argv[2])', 'shared/a': 'a\n', 'own/b': 'b\n' };
  const commands = transcript(
    '$ tool "$A $B $C"; pwd; cat ../a ../b',
    'param page hook',
    '[CWD]/sub',
    'a',
    'b',
  );
  const page = savePage(t, frontMatter('sandbox: own', 'env: { B: page, C: page }') + commands, {
    files,
  });
  const results = await page.run({
    programs: { tool: path.join(page.dir, 'tool.js') },
    fixtures: path.join(page.dir, 'shared'),
    env: { A: 'param', B: 'param' },
    setup(env) {
      env.setenv('C', 'hook');
      env.cd = path.join(env.workDir, 'sub');
      fs.mkdirSync(env.cd);
    },
  });
  assertPasses(results);
});
