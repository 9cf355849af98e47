const assert = require('node:assert/strict');
const fs = require('node:fs');
const { describe, test } = require('node:test');
const { runScript } = require('../../../helpers');

const script = (want, got, flags = '', more = '') =>
  `cmpmatch -json ${flags} got want\n${more}\n-- got --\n${got}\n-- want --\n${want}\n`;
const stored = ({ file }) => fs.readFileSync(file, 'utf8').split('-- want --\n')[1].trimEnd();

describe('matches', () => {
  for (const [want, got, flags, more] of [
    ['{"a": 1.0, "b": [null]}', '{"b":[null],"a":1}'],
    ['{"a": "{...}"}', '{"a": {"b": [1]}}'],
    ['{"a": 1, "...": "{...}"}', '{"z": 0, "a": 1}'],
    ['["{...}", 3, "{...}", 5]', '[1, 2, 3, 5]'],
    ['["v[..]", "$HOME"]', '["v1.2", "$HOME"]'],
    ['["{{id:*}}", "at {{id}}"]', '["x7", "at x7"]', '', 'echo $id\nstdout x7'],
    ['["[..]", "a"]', '["a", "b"]', '-unordered'],
    ['{"v[..]": 2, "w/[..]": 0, "[..]": 1}', '{"v1": 1, "v2": 2, "w/": 0}'],
    ['{"{{id:*}}": "{{id}}"}', '{"x7": "x7"}', '', 'echo $id\nstdout x7'],
    ['[{"a[..]": 1}]', '[{"ab": 1}]', '-unordered'],
    ['[[2, 1], "{...}"]', '[0, [1, 2]]', '-unordered'],
  ]) {
    test(want, async (t) => {
      const { status, log } = await runScript(t, script(want, got, flags, more));
      assert.equal(status, 'pass', log);
    });
  }
});

describe('a failure names the place', () => {
  for (const [want, got, message, flags] of [
    ['{"items": [1, 2, {"id": 3}]}', '{"items": [1, 2, {"id": 4}]}', 'items[2].id: got 4, want 3'],
    ['[9007199254740993]', '[9007199254740992]', '[0]: got 9007199254740992'],
    ['{"a": "[..]"}', '{"a": 1}', 'a: got 1'],
    ['{"a b": "{...}"}', '{}', '["a b"]: missing'],
    ['{"a": 1}', '{"a": 1, "b": 2}', 'b: unexpected 2'],
    ['["{{id:*}}", "{{id}}"]', '["a", "b"]', '[1]: got "b"'],
    ['{"a[..]": 1}', '{"ab": 1, "ac": 1}', 'ac: unexpected 1'],
    ['{"/a/": 1}', '{"a": 1}', '["/a/"]: missing'],
    ['[1, 1]', '[1]', 'no item matches 1', '-unordered'],
    ['"{...}"', '{"a": 1} more', 'got '],
  ]) {
    test(message, async (t) => {
      const { failures, log } = await runScript(t, script(want, got, flags));
      assert.ok(failures[0]?.message.includes(message), log);
    });
  }
});

test('! accepts neither side if it is no JSON', async (t) => {
  for (const [want, got, status] of [
    ['1', '2', 'pass'],
    ['{', '2', 'fail'],
    ['1', '{', 'fail'],
  ])
    assert.equal((await runScript(t, `! ${script(want, got)}`)).status, status);
});

describe('an update keeps the layout and the wildcards, and then passes', () => {
  for (const [want, got, after, flags] of [
    ['{ "z": "v[..]",\n  "a": 1 }', '{"a":2,"z":"v3"}', '{ "z": "v[..]",\n  "a": 2 }'],
    ['{"a": 1, "...": "{...}"}', '{"a":2,"b":3}', '{"a": 2, "...": "{...}"}'],
    ['["took [..]ms, 1 file"]', '["took 5ms, 2 file"]', '["took [..]ms, 2 file"]'],
    ['{"v[..]": 1}', '{"v2": 3}', '{"v[..]": 3}'],
    ['[3, 1]', '[1, 2, 3]', '[3, 1, 2]', '-unordered'],
    ['["{...}", "ok", "{...}"]', '["a", "b"]', '["a", "b"]'],
    ['{"ok": true, "...": "{...}"}', '{"error": 1}', '{"error": 1}'],
  ]) {
    test(want, async (t) => {
      const result = await runScript(t, script(want, got, flags), { updateScripts: true });
      assert.equal(stored(result), after, result.log);
      assert.equal((await runScript(t, script(after, got, flags))).status, 'pass');
    });
  }
});

test("a program's text that looks like a wildcard is stored as plain text", async (t) => {
  const result = await runScript(t, script('', '["{...}", "[..]"]'), { updateScripts: true });
  for (const [got, status] of [
    ['["{...}", "[..]"]', 'pass'],
    ['["a", "[..]"]', 'fail'],
    ['["{...}", "a"]', 'fail'],
  ])
    assert.equal((await runScript(t, script(stored(result), got))).status, status, got);
});

test('a string that varies between the two runs of an update gets a wildcard', async (t) => {
  let runs = 0;
  const sample = (ts) => ts.stdout.write(`{"took": "${++runs}ms"}`);
  const params = { cmds: { sample }, updateScripts: true };
  const result = await runScript(t, 'sample\ncmpmatch -json stdout want\n', params);
  assert.deepEqual(JSON.parse(stored(result)), { took: '[..]ms' });
});

test('20,000 items pair off in any order', async (t) => {
  const items = Array.from({ length: 20_000 }, (_, id) => ({ id, name: `n${id}` }));
  const text = script(JSON.stringify(items), JSON.stringify(items.toReversed()), '-unordered');
  assert.equal((await runScript(t, text)).status, 'pass');
});

test('an update writes [CWD] in a key', async (t) => {
  const sample = (ts) => ts.stdout.write(JSON.stringify({ [`${ts.workDir}/a.js`]: 1, '/b/': 2 }));
  const params = { cmds: { sample }, updateScripts: true };
  const result = await runScript(t, 'sample\ncmpmatch -json stdout want\n', params);
  assert.deepEqual(JSON.parse(stored(result)), { '[CWD]/a.js': 1, '/b/': 2 });
  assert.deepEqual(result.warnings, []);
});

describe('values that only change places between the two runs of an update stay checked', () => {
  const json = (wrap) => (items) => JSON.stringify(items.map(wrap));
  const lines = (items) =>
    items.map(({ ms, id, n }) => `count ${n} pid ${id} in ${ms}ms\n`).join('');
  for (const [name, flags, print, settles] of [
    ['objects', '-json -unordered', json((item) => item), true],
    ['nested objects', '-json -unordered', json((item) => ({ item })), true],
    ['arrays', '-json -unordered', json(({ id, ms, n }) => ({ row: [`n${n}`, id, ms] })), true],
    ['strings', '-json -unordered', json((item) => lines([item]).trim())],
    ['objects in order', '-json', json((item) => item)],
    ['lines', '-unordered', lines, true],
    ['lines in order', '', lines],
  ]) {
    test(name, async (t) => {
      const orders = [
        [10, 20, 30, 40],
        [30, 10, 40, 20],
        [40, 30, 20, 10],
      ];
      let serial = 100;
      const sample = (ts) =>
        ts.stdout.write(print(orders.shift().map((n) => ({ id: serial++, ms: serial++, n }))));
      const run = (text, updateScripts) => runScript(t, text, { cmds: { sample }, updateScripts });
      const result = await run(`sample\ncmpmatch ${flags} stdout want\n`, true);
      for (const n of [10, 20, 30, 40]) assert.match(stored(result), new RegExp(`\\D${n}\\D`));
      assert.equal(result.warnings.length === 0, !!settles, result.warnings.join('\n'));
      const next = await run(fs.readFileSync(result.file), false);
      assert.equal(next.status, settles ? 'pass' : 'fail', next.log);
    });
  }
});
