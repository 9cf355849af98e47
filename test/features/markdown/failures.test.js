// No page passes by mistake, and a failure says where and why.
const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const {
  assertFails,
  assertPasses,
  fence,
  frontMatter,
  runPage,
  savePage,
  transcript,
} = require('./pages');

const PASSING = transcript('$ true');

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
    ['a comment before any command', transcript('# First', '$ true'), 2, /comment as "\$ # text"/],
    ['two statuses', transcript('$ true', '? 0', '? 1'), 4, /second status/],
    ['a last line that goes on', transcript('$ echo \\'), 2, /ends in a backslash/],
    ['an open fence', '```console\n$ true\n', 1, /never closed/],
    ['an open fence that swallows a test', `${PASSING}\`\`\`\`js\n${PASSING}`, 4, /never closed/],
    ['a script with no command', fence('txtar', '# only', '-- a --'), 1, /no command/],
    ['a failing script', `Text\n\n${fence('txtar', 'exists .', 'exists no')}`, 5, /does not exist/],
    ['a wait with no REPL', fence('console maxWait=5', '$ true'), 1, /"maxWait" needs cmd=/],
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
    [
      'a value in a legacy code page',
      Buffer.from(matter('env: { A: caf\xe9 }'), 'latin1'),
      3,
      /"env" is not valid UTF-8/,
    ],
    ['a list for env', matter('env: [a]'), 3, /"env" takes names with values/],
    ['PATH in env', matter('env: { PATH: /bin }'), 3, /use "path"/],
    ['a pattern that looks ahead', matter("patterns: { A: '(?=a)' }"), 3, /A that is not RE2/],
    [
      'a failing before',
      frontMatter('before: exit 2') + transcript('$ false'),
      2,
      /^before: exit status 2/,
    ],
    [
      'any failing command of a list',
      matter('before: ["false", "true"]'),
      3,
      /^before: exit status 1/,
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

  test('explains expected text that only looks right', async (t) => {
    const legacy = Buffer.from(transcript("$ printf 'caf\\303\\251\\n'", 'caf\xe9'), 'latin1');
    assert.match((await runPage(t, legacy)).hints.join(), /not valid UTF-8/);
    assert.match((await runPage(t, transcript('$ echo a b', 'a\u00a0b'))).hints.join(), /no-break/);
  });

  const causes = [
    ['a comment', transcript('$ true', '# Next', '$ true'), /write a comment as/],
    ['output like a status', transcript("$ echo '[0]'", '[0]'), /write "\\\[0\] \(esc\)"/],
    ['output like stderr', transcript("$ echo '! a'", '! a'), /write "\\! a \(esc\)"/],
    ['output like a continuation', transcript("$ echo '> a'", '> a'), /write "\\> a \(esc\)"/],
    ['a file beside the page', transcript('$ cat ./page.md'), /write \$ROOT\/\.\/page.md, or/],
    [
      'a misspelt pattern',
      frontMatter('patterns: { NAME: a }') + transcript('$ echo a', '[NAEM]'),
      /did you mean \[NAME\]/,
    ],
    [
      'a missing path',
      frontMatter('path: bni') + transcript('$ tool'),
      /bni, which does not exist/,
    ],
  ];
  for (const [title, page, hint] of causes) {
    test(`explains ${title}`, async (t) =>
      assert.match((await runPage(t, page)).hints.join(), hint));
  }

  test('has no hint without such a cause', async (t) => {
    const page = transcript("$ echo '# a'; echo b >&2; echo c", '# a', '[d]', '! b', '? 0');
    assert.deepEqual((await runPage(t, page)).hints, []);
  });

  test('ends the page, unless it is to continue', async (t) => {
    const page = savePage(t, transcript('$ false', '$ false') + transcript('$ false'));
    const failing = async (params) => (await page.run(params))[0].failures.map(({ line }) => line);
    assert.deepEqual(await failing(), [2]);
    assert.deepEqual(await failing({ continueOnError: true }), [2, 3, 6]);
  });
});

describe('a fence that does not run', () => {
  const FAILING = transcript('$ false');
  const indented = (text) => text.replace(/^(?=.)/gm, '    ');
  const cases = [
    ['directly below HTML', `<summary>More</summary>\n${FAILING}`, /:2: .* no blank line/],
    ['indented', `!!! note\n\n${indented(FAILING)}`, /:3: .* indented/],
    ['in a paragraph', `!!! note\n${indented(FAILING)}`, /:2: .* indented/],
    ['in a fence left open', `\`\`\`js\ncode\n\n${FAILING}`, /:4: .* the fence that line 1 opens/],
    ['misspelt', fence('consol', '$ false'), /:1: .* "consol", not "console"/],
  ];
  for (const [title, text, warning] of cases) {
    test(`is warned of once if it is ${title}`, async (t) => {
      const results = await savePage(t, `${text}\n${PASSING}${fence('txtar', 'exists .')}`).run();
      const warnings = results.flatMap((result) => result.warnings);
      assert.equal(warnings.length, 1);
      assert.match(warnings[0], warning);
    });
  }

  test('fails a page that has no other, even one that a glob matched', async (t) => {
    const page = savePage(t, `Text\n\n${indented(FAILING)}`);
    const [result] = await page.run({ files: [`${page.dir}/*.md`] });
    assertFails(result, 3, /^nothing to run: this fence was not run/);
  });

  test('is passed over if that is plainly meant', async (t) => {
    const meant = [
      `<!--\n\n${FAILING}-->\n`,
      `\`\`\`\`markdown\n${FAILING}\`\`\`\`\n`,
      `~~~\n${FAILING}~~~\n`,
      `Text\n\n${indented(fence('console skip', '$ false'))}`,
      fence('shell-session', '$ false'),
    ];
    assertPasses(await savePage(t, [...meant, PASSING].join('\n')).run());
  });
});
