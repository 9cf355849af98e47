const assert = require('node:assert/strict');
const fs = require('node:fs');
const { describe, test } = require('node:test');
const { runScripts } = require('testscript');
const { cmds, update } = require('../../update/helpers');
const { runScript, tempDir } = require('../../../helpers');

const script = (output, want, flag = '') =>
  `emit '${output}'\ncmpmatch ${flag} stdout want\n-- want --\n${want}`;
const golden = (text) => text.split('-- want --\n')[1];
const diffOf = (log) => log.match(/^[-+ ](?!-- |\+\+ ).*/gm);

test('in the diff, what matched is equal', async (t) => {
  const { log, failures } = await runScript(
    t,
    script('a 1ms\\nb\\nc\\nnew', 'a [..]ms\n...\nold\n'),
    { cmds },
  );
  assert.deepEqual(diffOf(log), [' a [..]ms', ' ...', '-new', '+old']);
  assert.equal(failures[0].message, 'stdout does not match want');
  const unordered = await runScript(t, script('c\\nb 2\\nx 1', 'a 1\nb [..]\nc\n', '-unordered'), {
    cmds,
  });
  assert.deepEqual(diffOf(unordered.log), ['-x 1', '+a 1', ' b [..]', ' c']);
});

test('an update keeps wildcards, blank lines and untouched bytes', async (t) => {
  const { text, warnings } = await update(
    t,
    script('a 1ms\\n4 files in 2s\\n-- x --\\n$ y\\n[..]', 'a [..]ms  \n3 files in [..]s\n\n'),
    { cmds },
  );
  assert.equal(golden(text), 'a [..]ms  \n4 files in [..]s\n-- x -- (esc)\n$ y\n\\[..] (esc)\n\n');
  assert.deepEqual(warnings, []);
});

test('an update in any order leaves the lines where they are', async (t) => {
  const { text } = await update(
    t,
    script('c\\nb 2 new\\nd\\na', 'a\nb [..] old\nc\n', '-unordered'),
    { cmds },
  );
  assert.equal(golden(text), 'a\nb [..] new\nc\nd\n');
});

test('an update captures for the lines that follow, which then use the name', async (t) => {
  const lines =
    'echo made job-123456 ok\ncmpmatch stdout a\necho gone $job $WORK/x\ncmpmatch stdout b\n';
  const { text } = await update(t, `${lines}-- a --\nmade {{job:/job-\\d+/}} fine\n`);
  assert.equal(
    text,
    `${lines}-- a --\nmade {{job:/job-\\d+/}} ok\n-- b --\ngone {{job}} [CWD]/x\n`,
  );
});

test('a secret is not stored, even one that becomes a secret later', async (t) => {
  const params = { env: { KEY: 'hunter2' }, redact: ['KEY', 'LATE'], cmds };
  const lines =
    "emit 'key '$KEY', \\x73wordfish'\ncmpmatch stdout want\nenv LATE=sword${none}fish\n";
  assert.equal(golden((await update(t, lines, params)).text), 'key [..], [..]\n');
});

test('a failure and an update name a pattern that is not defined', async (t) => {
  const text = script('pid 12', 'pid [PID]\n');
  assert.match((await runScript(t, text, { cmds })).hints.join(), /no pattern is named PID/);
  assert.match(
    (await update(t, text, { cmds })).warnings.join(),
    /:2: the update replaced "pid \[PID\]": no pattern is named PID/,
  );
  assert.equal((await runScript(t, text, { cmds, patterns: { PID: '\\d+' } })).status, 'pass');
});

test("a page's patterns add to the suite's, in both kinds of fence", async (t) => {
  const page = [
    '---\npatterns:\n  B: b+\n  C: c+\n---',
    '```console\n$ echo aa bb cc\n[A] [B] [C]\n```',
    '```txtar\necho aa bb cc\ncmpmatch stdout want\n-- want --\n[A] [B] [C]\n```\n',
  ];
  const files = `${tempDir(t, { 'p.md': page.join('\n') })}/p.md`;
  const results = await runScripts({ files, patterns: { A: 'a+', C: 'never' } });
  assert.deepEqual(
    results.map(({ status }) => status),
    ['pass', 'pass'],
  );
});

test('verbose shows what each wildcard matched', async (t) => {
  const text = script('a 1 2 3\\nb\\nc\\nd7', 'a [..] [N] {{x:*}}\n...\n/d\\d/\n');
  const params = { cmds, patterns: { N: '\\d' } };
  const { log } = await runScript(t, text, { ...params, verbose: true });
  assert.deepEqual(log.match(/.* matched .*/g), [
    '[..] matched "1"',
    '[N] matched "2"',
    '{{x:*}} matched "3"',
    '... matched 2 lines: "b", "c"',
    '/d\\d/ matched "d7"',
  ]);
  assert.doesNotMatch(
    (await runScript(t, `${text.replace('-- want', 'cd nowhere\n$&')}`, params)).log,
    /matched/,
  );
});

test('expand fills in the unknowns of a passing run, and mends nothing', async (t) => {
  const expanded = async (text, expand) =>
    golden(fs.readFileSync((await runScript(t, text, { cmds, expand })).file, 'utf8'));
  const want = 'a [??] [..]\n???\n/z/\n';
  assert.equal(await expanded(script('a 1 2\\nb\\nz', want), true), 'a 1 [..]\nb\n/z/\n');
  assert.equal(await expanded(script('a 1 2\\nb\\nz', want), 'all'), 'a 1 2\nb\nz\n');
  assert.equal(await expanded(script('other', want), true), want);
  assert.equal(
    await expanded(script('a 1 2\\nz', want).replace('-- want', 'cd nowhere\n$&'), true),
    want,
  );
});

test('the timeout and an abort end a comparison that would take hours', async (t) => {
  const want = `...\n${'a\n'.repeat(100_000)}b\n...\n`;
  const text = `flood\ncmpmatch stdout want\n-- want --\n${want}`;
  const controller = new AbortController();
  const flood = (ts) => ts.stdout.write('a\n'.repeat(2_000_000));
  const timedOut = await runScript(t, text, { cmds: { flood }, timeout: 2000 });
  assert.match(timedOut.failures[0].message, /timed out/);
  const floodAndAbort = (ts) => {
    flood(ts);
    setTimeout(() => controller.abort(), 200);
  };
  const params = { cmds: { flood: floodAndAbort }, signal: controller.signal, timeout: 0 };
  assert.match((await runScript(t, text, params)).failures[0].message, /abort|interrupt/);
});

describe('an update keeps every check', () => {
  const numbers = (count) => Array.from({ length: count }, (_, index) => index).join('\\n');
  const updated = async (t, output, want, flag) => {
    const result = await update(t, script(output, want, flag), { cmds, strict: true });
    return { ...result, want: golden(result.text), said: result.warnings.join('\n') };
  };
  const PASSED = '...\nall 12 checks passed\n...\n';

  test('a line that is gone gives way to the real output', async (t) => {
    for (const flag of ['', '-unordered']) {
      const { want, said, status } = await updated(t, 'running all checks\\nFATAL', PASSED, flag);
      assert.deepEqual([want, status], ['running all checks\nFATAL\n', 'pass']);
      assert.match(said, /"all 12 checks passed" is no longer in the output/);
    }
  });

  test('if that is long, the update is refused', async (t) => {
    const { want, failures } = await updated(t, numbers(300), PASSED);
    assert.equal(want, PASSED);
    assert.match(
      failures[0].message,
      /^cannot update line 2 of want: "all 12 checks passed" is no/,
    );
  });

  test('a changed line is found anywhere in a long output', async (t) => {
    const output = `${numbers(9000)}\\nall 13 checks passed\\n${numbers(9000)}`;
    const { want, said } = await updated(t, output, PASSED);
    assert.deepEqual([want, said], [PASSED.replace('12', '13'), '']);
  });

  test('a line is not taken for its sibling', async (t) => {
    const output = 'test 6 of suite passed\\ntest 7 of suite failed badly';
    assert.match((await updated(t, output, '...\ntest 7 of suite passed\n...\n')).want, /failed/);
  });

  test('a line that has moved into a gap stays', async (t) => {
    const { want } = await updated(t, 'a\\nc\\nx\\nb 4ms\\ny', 'a\nb [..]ms\nc\n...\n');
    assert.equal(want, 'a\nc\n...\nb [..]ms\n...\n');
  });

  test('wildcards stay in a line of thousands of words', async (t) => {
    const line = (id, first, last) => `${first}${`{"id":"${id}","n":1},`.repeat(600)}${last}`;
    const { want } = await updated(t, line('x1', 3, 4), `${line('[..]', 1, 2)}\n`);
    assert.equal(want, `${line('[..]', 3, 4)}\n`);
  });

  test('a line at the end that is replaced by an unrelated one is named', async (t) => {
    const { want, said } = await updated(t, 'a\\nFATAL', '...\nbuild succeeded\n');
    assert.equal(want, '...\nFATAL\n');
    assert.match(said, /"build succeeded" .* unrelated line/);
  });
});
