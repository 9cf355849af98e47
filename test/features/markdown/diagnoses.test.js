// Each rule for pages, on pages that it must flag and pages that it must spare.
const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const { tempDir } = require('../../helpers');
const { checkFiles } = require('../diagnoses/examples');
const { fence, frontMatter, runPage, savePage, transcript } = require('./pages');

const OK = transcript('$ true');
const lines = (...texts) => texts.map((text) => `${text}\n`).join('');
const conflict = (ours, theirs) => ['<<<<<<< HEAD', ours, '=======', theirs, '>>>>>>> topic'];

/** What `-check` prints for each page. */
function checked(t, texts) {
  const pages = Object.fromEntries(texts.map((text, index) => [`${index}.md`, text]));
  return checkFiles(tempDir(t, pages), Object.keys(pages));
}

/** `flags` are pages with the line to name. A run and `-check` must agree. */
function warning(name, { says, flags, spares }) {
  test(`warning ${name}`, async (t) => {
    const examples = [...flags, ...spares.map((spared) => [spared])];
    const ofCheck = checked(
      t,
      examples.map(([text]) => text),
    );
    for (const [index, [text, line]] of examples.entries()) {
      const page = savePage(t, text);
      const warnings = (await page.run()).flatMap((result) => result.warnings);
      const ofRun = warnings.map((message) => message.slice(page.file.length));
      for (const found of [ofRun, ofCheck[index]]) {
        if (line === undefined) assert.deepEqual(found, [], text);
        else assert.match(found.find((one) => one.startsWith(`:${line}: `)) ?? '', says, text);
      }
    }
  });
}

warning('wrong-language', {
  says: /not run: its language is .*, not "(console|txtar)"/,
  flags: [
    '{.console}',
    '{ .console title="a" }',
    '{#id .console}',
    '{console}',
    'console:title',
    'console,linenos',
    'language-console',
    '\u200bconsole',
    'consol',
    '{.txtar}',
    '{.console title="git ignore"}',
  ].map((info) => [OK + fence(info, '$ false'), 4]),
  spares: ['sh', 'txt', 'console-output', '{.console skip}', 'console,ignore', '{.js}']
    .map((info) => OK + fence(info, '$ false'))
    .concat(`${OK}\n<!-- skip -->\n${fence('{.console}', '$ false')}`),
});

warning('not-a-fence', {
  says: /this fence was not run/,
  flags: [
    [OK + lines('', '    ```console', '    $ false', '    ```'), 5],
    [OK + lines('<details>', '```console', '$ false', '```'), 5],
    [OK + lines('<pre>', '', '```console', '$ false', '```'), 6],
    [OK + lines('```js', '```console', '$ false', '```'), 5],
    [OK + lines('``console', '$ false', '``'), 4],
    [OK + lines("'''console", '$ false', "'''"), 4],
  ],
  spares: [OK + lines('````md', '```console', '$ false', '```', '````'), `${OK}\`\`console\`\` is`],
});

warning('unclosed-comment', {
  says: /the comment that line 4 opens lacks its "-->"/,
  flags: [
    [`${OK}<!-- to do\n\n${OK}`, 6],
    [`${OK}<!-- to do ->\n\n${OK}\n<!-- another -->\n`, 6],
  ],
  spares: [`${OK}<!--\n${OK}-->\n`, `${OK}<!-- to do\n`, `${OK}<!-- a -->\n<!--\n${OK}-->`],
});

warning('forgotten-close', {
  says: /may lack its closing ```/,
  flags: [
    [lines('```console', '$ seq 2', '...', '', 'Prose', '```js', 'code', '```'), 1],
    [lines('```console', '$ seq 2', '...', '', 'Prose', '```', 'text', '```'), 1],
    [lines('```console', '$ seq 2', '...', '- ```sh', '  code', '  ```'), 1],
    [lines('```console', '$ seq 2', '...', 'Prose ```sh', 'code', '```'), 1],
    [lines('```txtar', 'exists a', '-- a --', '', 'Prose', '```sh', 'code', '```'), 1],
  ],
  spares: [
    lines('````console', "$ echo '```js'", '```js', '````'),
    OK + fence('', 'text') + fence('', 'text'),
  ],
});

warning('ignored-front-matter', {
  says: /this front matter is ignored/,
  flags: [
    [`\n${frontMatter('env:', '  A: b')}${OK}`, 2],
    [`<!-- licence -->\n\n${frontMatter('timeout: 5s')}${OK}`, 3],
    [`${lines('---', 'timeout: 5s', '')}${OK}`, 1],
    [`${lines('----', 'timeout: 5s', '----')}${OK}`, 1],
    [`${lines('+++', 'timeout = 5', '+++')}${OK}`, 1],
    [`${lines(' ---', 'timeout: 5s', '---')}${OK}`, 1],
  ],
  spares: [
    `\n${frontMatter('title: A')}${OK}`,
    `${lines('Options', '---', 'They are:', 'path: where to look', '', 'Next', '---')}${OK}`,
    `${lines('Title', '---', 'path: where it is', '', 'Next', '---')}${OK}`,
    fence('yaml', '---', 'env: {}', '---') + OK,
  ],
});

warning('odd-space-in-front-matter', {
  says: /no-break space \(U\+00A0\)/,
  flags: [
    [frontMatter('env:', '\u00a0\u00a0A: b') + OK, 3],
    [frontMatter('timeout:\u00a05s') + OK, 2],
    [frontMatter('path:', '  -\u00a0bin') + OK, 3],
  ],
  spares: [frontMatter('env:', '  A: b\u00a0c') + OK, frontMatter('title:\u00a0A') + OK],
});

warning('key-without-space', {
  says: /write "timeout: value"/,
  flags: ['timeout:5s', 'timeout = 5s'].map((text) => [frontMatter(text) + OK, 2]),
  spares: [frontMatter('timeout: 5s') + OK, frontMatter('title:A') + OK],
});

warning('conflict-in-page', {
  says: /unresolved merge conflict/,
  flags: [
    [OK + lines(...conflict('Ours', 'Theirs')), 4],
    [transcript('$ echo a', ...conflict('a', 'b')), 3],
    [transcript('$ echo merge', ...conflict('$ true', '$ false')), 3],
    [lines(...conflict(OK, OK)), 1],
    [OK + fence('text file=a', ...conflict('a', 'b')), 5],
  ],
  spares: [
    OK + fence('diff', ...conflict('a', 'b')),
    fence('text file=a', ...conflict('a', 'b')) + transcript('$ cat a', ...conflict('a', 'b')),
    `Title\n=======\n${OK}`,
  ],
});

warning('near-prompt', {
  says: /is read as output: a command starts with "\$" and a plain space/,
  flags: ['$\tfalse', '$\u00a0false', '\u200b$ false', '＄ false'].map((text) => [
    transcript('$ true', text),
    3,
  ]),
  spares: [transcript("$ printf '$\\ta\\n$5\\n'", '\\$\ta (esc)', '$5')],
});

describe('an update refuses to remove', () => {
  const kinds = [
    ['$\u00a0echo b', /no-break space/],
    ['$\techo b', /not a tab/],
    ['  $ echo b', /in the first column/],
    ['$echo b', /may be a command/],
    ['% echo b', /may be a command/],
    ['me@host:~/app$ echo b', /may be a command/],
    ...['❯ ls', '(venv) $ ls', '[me@host ~]$ ls', '% A=1 ls', 'bash-5.2$ ls', 'PS> ls'].map(
      (line) => [line, /may be a command/],
    ),
    ['>\t| sort', /may be part of a command/],
    ['<<<<<<< HEAD', /merge conflict/],
    ['## Next', /may be a heading/],
  ];
  for (const [line, says] of kinds) {
    test(JSON.stringify(line), async (t) => {
      const text = transcript('$ echo a', 'old', line);
      const page = savePage(t, text);
      const [{ failures }] = await page.run({ updateScripts: true });
      assert.match(failures[0].message, /^cannot update line 4: /);
      assert.match(failures[0].message, says);
      assert.equal(page.read(), text);
    });
  }

  test('nothing of a kind that the program prints', async (t) => {
    const command = "$ printf '## New\\n  $ app new\\n'";
    const page = savePage(t, transcript(command, '## Old', '  $ app old'));
    await page.run({ updateScripts: true });
    assert.equal(page.read(), transcript(command, '## New', '  $ app new'));
  });
});

describe('hint', () => {
  const hints = async (t, name, text, params) =>
    (await savePage(t, text, { name }).run(params)).flatMap((result) => result.hints).join('\n');
  const FAILING = transcript('$ false');

  test('missing-dialect', async (t) => {
    const refused = frontMatter('cwd: .') + OK;
    for (const text of [FAILING, refused, 'Prose', fence('txtar', 'exists no')]) {
      assert.match(await hints(t, 'a.tryscript.md', text), /-dialect tryscript/);
      assert.match(await hints(t, 'a.spec.md', text), /-dialect mdspec/);
      assert.doesNotMatch(await hints(t, 'a.md', text), /-dialect/);
    }
    assert.equal(await hints(t, 'a.spec.md', OK), '');
    assert.doesNotMatch(await hints(t, 'a.spec.md', FAILING, { dialect: 'mdspec' }), /-dialect/);
  });

  for (const [name, says, flagged] of [
    ['status-as-output', /a status is written "\? 1"/, transcript('$ false', '[exit 1]')],
    [
      'expected-unicode-form',
      /it is Unicode NFD, not NFC/,
      transcript('$ echo cafe\u0301', 'caf\u00e9'),
    ],
    ['joined-commands', /joins all/, transcript('$ echo a', 'a', '$ echo b', 'b')],
    ['no-final-newline', /does not end in a newline/, transcript('$ printf a', 'a')],
    [
      'failed-hook',
      /before hook had ended with exit status 3/,
      frontMatter('before: exit 3') + OK + FAILING,
    ],
    ['missing-folder', /"path" names .*none/, frontMatter('path: [none]') + OK + FAILING],
  ]) {
    test(name, async (t) => {
      assert.match(await hints(t, 'a.md', flagged, { dialect: 'tryscript' }), says);
      assert.doesNotMatch(await hints(t, 'a.md', FAILING, { dialect: 'tryscript' }), says);
    });
  }
});

test('-check names every fault of a page, and runs nothing', async (t) => {
  const text = [
    frontMatter('timout: 5', 'fixtures: [none]', 'env: [a]'),
    fence('console skpi', '$ true'),
    transcript('no command'),
    fence('txtar', 'exits a'),
    transcript('$ echo a', '{{x:/(/}}'),
    fence('{.console}', '$ true'),
  ].join('');
  const [found] = checked(t, [text]);
  assert.deepEqual(
    found.map((line) => Number(line.split(':')[1])),
    [2, 3, 4, 6, 9, 13, 17, 19],
    found.join('\n'),
  );
});

test('a fence in a MyST directive, or skipped past an HTML heading, is named', async (t) => {
  const good = '```console\n$ true\n```\n';
  for (const [rest, says] of [
    ['```{code-block} console\n$ false\n```\n', /:4: this fence was not run: its language/],
    [
      '<!-- skip -->\n\n<h2>Next</h2>\n\n```console\n$ false\n```\n',
      /:8: .* one in HTML does not end it/,
    ],
  ]) {
    const { status, warnings } = await runPage(t, good + rest, { strict: true });
    assert.equal(status, 'pass');
    assert.match(warnings.join(), says);
  }
});

test('front matter has a limit to its depth', async (t) => {
  for (const deep of ['['.repeat(50_000), `\n${'- '.repeat(50_000)}a`]) {
    const { failures } = await runPage(t, `---\nx: ${deep}\n---\n\`\`\`console\n$ true\n\`\`\`\n`);
    assert.match(failures[0].message, /nested more than 100 deep/);
  }
});
