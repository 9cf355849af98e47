const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { runScripts } = require('testscript');
const { tempDir } = require('../../helpers');

const fence = (...lines) => `${['```console', ...lines, '```'].join('\n')}\n`;

async function run(t, page, params) {
  const files = `${tempDir(t, { 'p.md': page })}/p.md`;
  const common = {
    files,
    programs: {},
    patterns: { N: '\\d+' },
    env: { KEY: 'hunter2' },
    redact: ['KEY'],
  };
  const [result] = await runScripts({ ...common, ...params });
  const text = fs.readFileSync(files, 'utf8');
  if (result.updated) assert.equal((await runScripts(common))[0].status, 'pass', text);
  return { ...result, text };
}

const COMMAND = `$ echo 1 2 3 x$$; printf '%s\\n' '$ a' "$PWD/b" $KEY end 4 more`;
const PAGE = fence(COMMAND, '[??] [..] [N] {{id:*}}', '???', 'end', '/\\d/', '...');

test('expand fills in the unknowns, as an update would write them', async (t) => {
  const { text, updated, warnings } = await run(t, PAGE, { expand: true });
  const lines = ['1 [..] [N] {{id:*}}', '\\$ a (esc)', '[CWD]/b', '[..]', 'end', '/\\d/', '...'];
  assert.deepEqual([text, updated, warnings], [fence(COMMAND, ...lines), true, []]);
});

test('with all, it fills in every wildcard but captures', async (t) => {
  const lines = ['1 2 3 {{id:*}}', '\\$ a (esc)', '[CWD]/b', '[..]', 'end', '4', 'more'];
  assert.equal((await run(t, PAGE, { expand: 'all' })).text, fence(COMMAND, ...lines));
});

test('an unknown that matched nothing goes, and stderr is filled in too', async (t) => {
  const command = '$ echo a; echo b >&2';
  const { text } = await run(t, fence(command, 'a[??]', '???', '! ???'), { expand: true });
  assert.equal(text, fence(command, 'a', '! b'));
});

test('a page that fails, or has nothing to fill in, stays as it is', async (t) => {
  for (const page of [PAGE + fence('$ echo a', 'b'), fence('$ echo a', '[..]')]) {
    const { text, updated } = await run(t, page, { expand: true });
    assert.deepEqual([text, updated], [page, false]);
  }
});

test('with an update, one run both mends and fills in', async (t) => {
  const page = fence('$ seq 3', '[??]', 'old', '3');
  const { text } = await run(t, page, { expand: true, updateScripts: true });
  assert.equal(text, fence('$ seq 3', '1', '2', '3'));
});

test('verbose shows what each wildcard matched, once, and no secret', async (t) => {
  const { log } = await run(t, PAGE, { verbose: true, expand: true });
  assert.deepEqual(log.replace(/x\d+/g, 'x').match(/.* matched .*/g), [
    '[??] matched "1"',
    '[..] matched "2"',
    '[N] matched "3"',
    '{{id:*}} matched "x"',
    '??? matched 3 lines: "$ a", "$WORK/b", "[redacted]"',
    '/\\d/ matched "4"',
    '... matched 1 line: "more"',
  ]);
});
