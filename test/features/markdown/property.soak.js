const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const fc = require('fast-check');
const { tempDir } = require('../../helpers');
const { savePage, update } = require('./pages');

test('any update is followed by a passing run, and a second changes nothing', async (t) => {
  const pieces = [
    'a',
    'b',
    ' ',
    '\t',
    '$ ',
    '> ',
    '! ',
    '? 1',
    '[2]',
    '...',
    '[..]',
    '/',
    '\\',
    '{{x}}',
    '{{x:*}}',
    '[CWD]',
    ' (esc)',
    '`',
    '~',
    'é',
  ];
  const line = (more) =>
    fc.array(fc.constantFrom(...pieces, ...more), { maxLength: 3 }).map((parts) => parts.join(''));
  const output = fc
    .array(line(['```', '~~~', '\r', '\0', '\xff', '\x1b[1m', '\x1b']), { maxLength: 5 })
    .map((lines) => Buffer.from(lines.join('\n'), 'latin1'));
  const expected = fc
    .array(line([]), { maxLength: 4 })
    .filter((lines) => !lines.some((text) => /^(?:[$>?]|\[2\]|\s*(?:``|~~~))/.test(text)));
  const command = fc.record({
    stdout: output,
    stderr: output,
    status: fc.nat(2),
    expected,
    stated: fc.constantFrom([], ['? 1'], ['[1]']),
  });
  const layout = fc.record({
    prefix: fc.constantFrom('', '> ', '  '),
    lineEnd: fc.constantFrom('\n', '\r\n'),
    name: fc.constantFrom('a.md', 'a.spec.md'),
  });
  const property = fc.asyncProperty(
    fc.array(command, { minLength: 1, maxLength: 6 }),
    layout,
    async (commands, { prefix, lineEnd, name }) => {
      const lines = commands.flatMap(({ status, expected, stated }, index) => [
        `$ cat "$DATA/${index}.out"; cat "$DATA/${index}.err" >&2; (exit ${status})`,
        ...expected,
        ...stated,
      ]);
      const fenced = ['```console', ...lines, '```'].map((text) => prefix + text);
      const DATA = tempDir(t);
      const page = savePage(t, ['- Before', '', ...fenced, '', 'After'].join(lineEnd), {
        name,
        env: { DATA },
      });
      for (const [index, { stdout, stderr }] of commands.entries()) {
        fs.writeFileSync(path.join(DATA, `${index}.out`), stdout);
        fs.writeFileSync(path.join(DATA, `${index}.err`), stderr);
      }
      const updated = await update(
        page,
        /^(?:.*(?:give it a wildcard|is no longer in the output.*)\n?)*$/,
      );
      assert.ok(updated.startsWith(`- Before${lineEnd}`) && updated.endsWith(`${lineEnd}After`));
    },
  );
  await fc.assert(property, { seed: 7, numRuns: 40 });
});
