const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { commands } = require('testscript/commands');
const { readJson } = require('../../../build/features/json/read');
const json = require('../../../build/features/json/variables');
const { expand } = require('../../../build/core/language/lexer');
const { update } = require('../update/helpers');
const { runScript } = require('../../helpers');

const VARIABLES = { $: '$', N: '7', WHO: 'ada', LIST: '[1,2]', DIR: 'C:\\t' };
const updatedJson = (old, actual, expand) => json.updatedJson(old, readJson(actual), expand);
const withVariables = (text) => expand(text, (name) => VARIABLES[name] ?? '');

for (const [old, actual, updated] of [
  ['{"b": $N,  "a":1.0, "c": 2}', '{"a":1,"b":7,"c":3}', '{"b": $N,  "a":1.0, "c": 3}'],
  ['{"a": $LIST, "b": "$WHO"}', '{"a":[1,2],"b":"bob"}', '{"a": $LIST, "b": "bob"}'],
  ['"hi ${WHO}, $N"', '"bye ada, 77 $5"', '"bye ${WHO}, 77 $$5"'],
  ['["$WHO", {"n": $N, "x": 1}]', '[0,"ada",{"n":7,"x":2}]', '[0, "$WHO", {"n": $N, "x": 2}]'],
  [
    '{\n\t"$WHO": 1,\n\t"gone": 2\n}\n',
    '{"new":[1],"ada":1}',
    '{\n\t"$WHO": 1,\n\t"new": [\n\t\t1\n\t]\n}\n',
  ],
  ['', '{"z":9007199254740993,"a":[]}', '{\n  "z": 9007199254740993,\n  "a": []\n}\n'],
  ['{"broken', '1', '1\n'],
  ['{"a": "$WHO"}', '{"b":"by ada"}', '{"b": "by $WHO"}'],
  ['["$DIR", 1]', '["C:\\\\t",2]', '["$DIR", 2]'],
  ['{"a": "$WHO",}', '{"a":"ada"}', undefined],
  ['{\n// why\n"a": 1}', '{"a":1}', undefined],
]) {
  test(`${JSON.stringify(old)} is updated for ${actual}`, () => {
    assert.equal(updatedJson(old, actual, withVariables), updated);
  });
}

test('whatever the old template, the new one expands to the document', () => {
  const { json: value } = fc.letrec((tie) => ({
    json: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(7, null, 'ada', '$WHO', 'a $N', '${', '"'),
      fc.array(tie('json'), { maxLength: 3 }),
      fc.dictionary(fc.constantFrom('a', 'ada', '$WHO'), tie('json'), { noNullPrototype: true }),
    ),
  }));
  const property = fc.property(value, value, fc.nat(2), (old, actual, indent) => {
    const template = updatedJson(
      JSON.stringify(old, null, indent),
      JSON.stringify(actual),
      withVariables,
    );
    assert.deepEqual(JSON.parse(withVariables(template)), actual);
  });
  fc.assert(property, { seed: 5, numRuns: 1000 });
});

test('an update works in either order, and stores neither $WORK nor a secret', async (t) => {
  const params = { cmds: commands, env: { V: '1', KEY: 'hun$ter2' }, redact: ['KEY'] };
  for (const operands of ['stdout want', 'want stdout']) {
    const script = `echo '{"v":"1","k":"'$KEY'","d":"'$WORK'/x"}'\ncmpenvJSON ${operands}\n-- want --\n`;
    const { text, warnings } = await update(t, `${script}{"v": "$V"}\n`, params);
    assert.deepEqual(
      [text, warnings],
      [`${script}{"v": "$V", "k": "\${KEY}", "d": "$WORK/x"}\n`, []],
    );
  }
});

test('a stream in second place is the template if the line holds that way', async (t) => {
  const script = `echo '["$V"]'\ncmpenvJSON got stdout\n-- got --\n["1"]\n`;
  const { status, updated } = await update(t, script, { cmds: commands, env: { V: '1' } });
  assert.deepEqual([status, updated], ['pass', false]);
  assert.equal((await runScript(t, script, { cmds: commands, env: { V: '2' } })).status, 'fail');
});

test('a negation that holds only before the template is expanded gets a warning', async (t) => {
  const warnings = async (V) => {
    const script = `echo '["1"]'\n! cmpenvJSON want stdout\n-- want --\n["$V"]\n`;
    return (await runScript(t, script, { cmds: commands, env: { V } })).warnings.join();
  };
  assert.match(await warnings('1'), /differ only until the variables in want are expanded/);
  assert.equal(await warnings('2'), '');
});

test("an update keeps a variable's own spelling", async (t) => {
  const script = `echo '["'$WORK'", 2]'\ncmpenvJSON stdout want\n-- want --\n`;
  const { text } = await update(t, `${script}["\${WORK}", 1]\n`, { cmds: commands });
  assert.equal(text, `${script}["\${WORK}", 2]\n`);
});

test('a variable in a string may hold a backslash or a quote, or JSON for one', async (t) => {
  for (const [V, value] of [
    ['C:\\temp "x"', 'C:\\temp "x"'],
    ['a\\nb', 'a\\nb'],
    ['a\\nb', 'a\nb'],
  ]) {
    const script = 'echo $OUT\ncmpenvJSON stdout want\n-- want --\n["\\"$V", $N]\n';
    const env = { V, N: '"n"', OUT: JSON.stringify([`"${value}`, 'n']) };
    const { status, log } = await runScript(t, script, { cmds: commands, env });
    assert.equal(status, 'pass', log);
  }
});

test('long strings are read, and depth has a limit with a name', async (t) => {
  const nested = (depth, item) => `${'[0,'.repeat(depth)}${item}${']'.repeat(depth)}`;
  const script = (got, want) => `cmpenvJSON got want\n-- got --\n${got}\n-- want --\n${want}\n`;
  const long = JSON.stringify(['a\n'.repeat(4e6)]);
  assert.equal((await runScript(t, script(long, ` ${long}`), { cmds: commands })).status, 'pass');
  const deep = await update(t, script(nested(1000, 1), nested(1000, 2)), { cmds: commands });
  assert.equal(deep.text, script(nested(1000, 1), nested(1000, 1)));
  const { failures } = await runScript(t, script(nested(1001, 1), 1), { cmds: commands });
  assert.equal(
    failures[0].message,
    'got is nested more than 1000 deep, which is the limit for JSON',
  );
});

test('a wildcard that an update replaces is named', async (t) => {
  const script = `echo '["a"]'\ncmpenvJSON stdout want\n-- want --\n["[..]"]\n`;
  const { warnings, status } = await update(t, script, { cmds: commands, strict: true });
  assert.match(warnings.join(), /only cmpmatch has wildcards/);
  assert.equal(status, 'pass');
});
