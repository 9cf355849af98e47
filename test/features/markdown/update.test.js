// Updating changes what differs, and never damages a page.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { describe, test } = require('node:test');
const { assertFails, fence, savePage, transcript, update } = require('./pages');

const printing = (...lines) => `$ printf '%s\\n' ${lines.map((line) => `'${line}'`).join(' ')}`;
const golden = (word, old = 'old') =>
  fence('txtar', `exec echo ${word}`, 'cmp stdout want', '-- want --', old);

describe('an update', () => {
  const cases = [
    ['adds output and a status', '$ echo a; exit 3', [], ['a', '? 3']],
    ['removes output', '$ true', ['a', 'b', '[1]'], []],
    ['keeps the form of a status', '$ exit 2', ['[1]'], ['[2]']],
    ['keeps blank lines between commands', '$ echo b', ['a', '', '$ true'], ['b', '', '$ true']],
    [
      'keeps the streams apart',
      '$ echo 1; echo 2 >&2; echo 3',
      ['1', '! x', 'y'],
      ['1', '! 2', '3'],
    ],
    ['fills in a bare !', '$ echo 1; echo 2 >&2', ['!', '1'], ['! 2', '!', '1']],
    [
      'keeps wildcards that match',
      printing('t 1', 'b', 'c', '7', 'new'),
      ['t [..]', '...', '/\\d/', 'old'],
      ['t [..]', '...', '/\\d/', 'new'],
    ],
    [
      'leaves no changed line to a gap',
      printing('a', 'total 4', 'z'),
      ['...', 'total 3', '...'],
      ['...', 'total 4', '...'],
    ],
    [
      'keeps wildcards beside a changed word',
      printing('built 4 files in 9ms'),
      ['built 3 files in [..]ms'],
      ['built 4 files in [..]ms'],
    ],
    [
      'drops wildcards from another message',
      printing('error: boom'),
      ['took [..]'],
      ['error: boom'],
      /:5: the update replaced "took \[..\]"/,
    ],
    [
      'keeps wildcards in a changed word',
      printing('{"id":1.5,"n":22}', 'Done in 7ms.'),
      ['{"id":[..],"n":1}', 'Done in [..]ms'],
      ['{"id":[..],"n":22}', 'Done in [..]ms.'],
    ],
    [
      'keeps a capture that has a pattern',
      printing('made new id-12'),
      ['created {{id:/id-\\d+/}}'],
      ['made new {{id:/id-\\d+/}}'],
    ],
    [
      'lets no wildcard swallow a change',
      printing('the build took 5 s'),
      ['the build took [..]ms'],
      ['the build took 5 s'],
      /give it a wildcard/,
    ],
    [
      'records a missing program that is expected',
      "$ echo 'sh: x: not found'; exit 127",
      ['? 127'],
      ['sh: x: not found', '? 127'],
    ],
    ['removes a line with a wildcard', '$ true', ['took [..]'], []],
    [
      'warns of a comment that it removes',
      '$ echo a',
      ['a', '', '# Next', '$ true'],
      ['a', '$ true'],
      /:7: the update removed "# Next"; .*"\$ # text"/,
    ],
    [
      'keeps a here-document',
      '$ cat <<EOF | sort',
      ['b', 'a', 'EOF', 'old'],
      ['b', 'a', 'EOF', 'a', 'b'],
    ],
    ['names the folders', '$ echo "$WORK/a $ROOT/b"', [], ['[CWD]/a [ROOT]/b']],
    [
      'reuses a long capture',
      '$ echo "id-00000$$"; echo',
      ['{{id:*}}', '$ echo "got id-00000$$"'],
      ['{{id:*}}', '$ echo "got id-00000$$"', 'got {{id}}'],
    ],
    [
      'escapes a kept line that comes to follow the command',
      printing('> a'),
      ['gone', '> a'],
      ['\\> a (esc)'],
    ],
    [
      'escapes what looks like syntax',
      printing(
        '$ a',
        '! b',
        '? 1',
        '[2]',
        '...',
        'a[..]\\',
        '/x/',
        '{{y}}',
        'z (esc)',
        '$HOME [a] ...',
      ),
      [],
      [
        '\\$ a (esc)',
        '\\! b (esc)',
        '? 1 (esc)',
        '\\[2] (esc)',
        '... (esc)',
        'a\\[..]\\\\ (esc)',
        '/x/ (esc)',
        '\\{{y}} (esc)',
        'z (esc) (esc)',
        '$HOME [a] ...',
      ],
    ],
    ['escapes bytes that are not text', "$ printf 'é\\377\\0\\t.'", [], ['é\\xff\\x00\t. (esc)']],
  ];
  for (const [title, command, before, after, warned] of cases) {
    test(title, async (t) => {
      const around = (lines) => `Text  \n\n${transcript(command, ...lines)}\nno final newline`;
      assert.equal(await update(savePage(t, around(before)), warned), around(after));
    });
  }
});

test('the fence grows around backticks', async (t) => {
  const command = printing('```js', ' ````');
  const page = savePage(t, fence('console title="a"', command));
  assert.equal(
    await update(page),
    ['`````console title="a"', command, '```js', ' ````', '`````', ''].join('\n'),
  );
});

test('fences stay in their lists and quotes', async (t) => {
  const command = printing(' a', '', 'b');
  const nested = (lead, prefix, ...output) =>
    [`${lead}~~~console`, prefix + command, ...output, `${prefix}~~~`, '', 'Text', ''].join('\n');
  const page = savePage(
    t,
    [nested('10. ', '    '), nested('>', '>'), nested('> - ', '>   '), nested('-\t', '\t')].join(
      '\n',
    ),
  );
  const expected = [
    nested('10. ', '    ', '     a', '', '    b'),
    nested('>', '>', '>  a', '>', '> b'),
    nested('> - ', '>   ', '>    a', '>', '>   b'),
    nested('-\t', '\t', '     a', '', '    b'),
  ];
  assert.equal(await update(page), expected.join('\n'));
});

describe('a page keeps', () => {
  const text = (word) => `# É\n${transcript('$ echo new', word)}${golden('new', word)}`;
  const savings = {
    CRLF: (page) => Buffer.from(page.replaceAll('\n', '\r\n')),
    'a byte-order mark': (page) => Buffer.from(`\ufeff${page}`),
    'UTF-16': (page) => Buffer.from(`\ufeff${page.replaceAll('\n', '\r\n')}`, 'utf16le'),
    'big-endian UTF-16': (page) => Buffer.from(`\ufeff${page}`, 'utf16le').swap16(),
    'a legacy code page': (page) => Buffer.from(page, 'latin1'),
    'its lack of a final newline': (page) => Buffer.from(page.trimEnd()),
  };
  for (const [title, save] of Object.entries(savings)) {
    test(title, async (t) => {
      const page = savePage(t, save(text('old')));
      await update(page);
      assert.deepEqual(fs.readFileSync(page.file), save(text('new')));
    });
  }
});

test('updates of many fences at once all land', async (t) => {
  const words = Array.from({ length: 12 }, (_, index) => `word${index}`);
  const text = (isNew) =>
    words
      .map(
        (word) =>
          golden(word, isNew ? word : 'a\nb\nc') +
          transcript(`$ echo ${word}`, ...(isNew ? [word] : [])),
      )
      .join('');
  assert.equal(await update(savePage(t, text(false), { concurrency: 8 })), text(true));
});

test('only the last try is stored', async (t) => {
  let attempts = 0;
  const script = (word) => fence('txtar', 'exec echo $WORD', 'cmp stdout want', '-- want --', word);
  const page = savePage(t, script('old') + golden('other'));
  await page.run({
    updateScripts: true,
    retries: 1,
    concurrency: 1,
    setup: (env) => env.setenv('WORD', `try${attempts++}`),
  });
  assert.equal(page.read(), script('try1') + golden('other', 'other'));
});

describe('a page is left alone', () => {
  const refuses = async (page, message, params) => {
    const before = page.read();
    assertFails((await page.run({ updateScripts: true, ...params }))[0], 0, message);
    assert.equal(page.read(), before);
  };

  test('if it changed meanwhile', async (t) => {
    const text = transcript('$ echo edit >> "$ROOT/page.md"; echo new');
    const page = savePage(t, text);
    assertFails((await page.run({ updateScripts: true }))[0], 0, /changed on disk/);
    assert.equal(page.read(), `${text}edit\n`);
  });

  for (const [title, lines, hint] of [
    ['a missing program', ['$ absent-program', 'its output'], /could not find a program/],
    ['a loop that goes on', ['$ for n in 1; do', '  echo $n', 'done', '1'], /start each with "> "/],
    ['an open quote', ["$ echo 'a", "b'", 'a', 'b'], /start each with "> "/],
    ['an open here-document', ['$ cat <<EOF', 'text'], /start each with "> "/],
  ]) {
    test(`for ${title}`, async (t) => {
      const page = savePage(t, transcript(...lines));
      const [{ failures, hints }] = await page.run({ updateScripts: true });
      assert.equal(failures[0].line, 2);
      assert.match(hints.join(), hint);
      assert.equal(page.read(), transcript(...lines));
    });
  }

  test('if a golden file is not text', (t) =>
    refuses(
      savePage(t, fence('txtar', "exec printf 'a\\r\\n'", 'cmp stdout want', '-- want --')),
      /carriage return/,
    ));

  test('if a secret is printed before it is known', (t) =>
    refuses(
      savePage(t, transcript('$ echo $((6 * 7))x', '$ TOKEN=$((6 * 7))x')),
      /redacted value/,
      { redact: ['TOKEN'] },
    ));
});

test('a redacted value becomes a wildcard', async (t) => {
  const command = '$ echo "key: $TOKEN, in 5ms"';
  const page = savePage(t, transcript(command, 'key: none, in [..]'), {
    redact: ['TOKEN'],
    env: { TOKEN: 'top secret' },
  });
  assert.equal(await update(page), transcript(command, 'key: [..], in [..]'));
});

test('a command that times out keeps its expected output', async (t) => {
  const stuck = fence('console timeout=50', '$ sleep 1000', 'kept');
  const page = savePage(t, transcript('$ echo new') + stuck);
  assertFails((await page.run({ updateScripts: true }))[0], 5, /timed out/);
  assert.equal(page.read(), transcript('$ echo new', 'new') + stuck);
});

test('prose below a mistyped closing marker is not taken for output', async (t) => {
  for (const marker of ['~~~', '``', "'''"]) {
    const text = transcript('$ echo new', 'old', marker, '', 'My prose.');
    const page = savePage(t, text);
    assertFails((await page.run({ updateScripts: true }))[0], 0, /line 4: .* does not close/);
    assert.equal(page.read(), text);
  }
  const printed = savePage(t, transcript('$ echo new', '~~~', 'old', '~~~', '   ~~~~'));
  assert.equal(await update(printed), transcript('$ echo new', 'new'));
});

test('a secret is hidden in URLs and JSON, and when a dialect exports it', async (t) => {
  const spellings = 'a%26b%20%2F%C3%A9 a%26b+%2F%C3%A9 a%26b%20/%C3%A9 a\\u0026b /é a&b \\/\\u00e9';
  const env = { TOKEN: 'a&b /é', OUT: spellings };
  const command = '$ printf "%s\\n" "$OUT"';
  const page = savePage(t, transcript(command), { redact: ['TOKEN'], env });
  assert.equal(await update(page), transcript(command, '[..] [..] [..] [..] [..]'));
  for (const dialect of ['mdspec', 'tryscript']) {
    const first = transcript('$ export TOKEN=$(printf made%s Up); echo "is $TOKEN" | tee f; exit');
    const other = savePage(t, first + transcript('$ cat f'), { redact: ['TOKEN'], dialect });
    await other.run({ updateScripts: true });
    assert.equal(other.read().match(/^is (?!madeUp)/gm).length, 2);
  }
});
