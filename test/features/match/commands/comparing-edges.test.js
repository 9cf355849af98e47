const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { warning } = require('../../diagnoses/examples');
const { runScript } = require('../../../helpers');

async function assertRefused(t, script, cause, params) {
  const { file, failures } = await runScript(t, script, { updateScripts: true, ...params });
  assert.match(failures[0]?.message ?? '', cause);
  assert.equal(fs.readFileSync(file, 'utf8'), script);
}

test('cmptree adds no section that would fail an earlier comparison', (t) =>
  assertRefused(
    t,
    'cmptree o want\ncp o/a o/b\ncmptree o want\n-- o/a --\n-- want/a --\n',
    /lines 1 and 3/,
  ));

test('cmptree stores no secret as a name', (t) =>
  assertRefused(t, 'cp o/a o/$KEY\ncmptree o want\n-- o/a --\n-- want/a --\n', /redacted value/, {
    env: { KEY: 'hunter2' },
    redact: ['KEY'],
  }));

test('cmptree keeps the comment below a section that it would remove', (t) =>
  assertRefused(
    t,
    'cmptree o want\n-- want/a --\n-- want/gone --\nold\n\n# The input\n-- o/a --\n',
    /looks like a comment/,
  ));

warning('misspelt-tree', {
  says: /there is no wnat; did you mean want/,
  flagsInRun: ['mkdir o\ncmptree o wnat\n-- want/a --\n'],
  spares: ['mkdir o\ncmptree o want\n', 'mkdir o\ncmptree o want2\n-- want/a --\n'],
});

test('an update that drops a reference to a capture says so', async (t) => {
  const script = 'cmpmatch got want\n-- got --\na 1\nb 2\n-- want --\na {{n:*}}\nb {{n}}\n';
  assert.match(
    (await runScript(t, script, { updateScripts: true })).warnings.join(),
    /replaced "b \{\{n\}\}"/,
  );
});

test("tput's reset is a colour code, and a golden that holds it still matches", async (t) => {
  const printed = "exec printf '\\033[32mok\\033(B\\033[m \\033[1mdone\\033[m\\017\\n'";
  const script = `${printed}\ncmpmatch stdout a\ncmpmatch stdout b\n-- a --\nok done\n-- b --\nok\\x1b(B done\\x0f (esc)\n`;
  const { status, log } = await runScript(t, script);
  assert.equal(status, 'pass', log);
});
