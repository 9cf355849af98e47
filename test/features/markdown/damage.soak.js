// Pages are damaged as people damage them, and updated. Only expected output may change.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const fc = require('fast-check');
const { assertPasses, fence, savePage } = require('./pages');

/** Expected output is "stale N" before an update, and "fresh N" after it. All else is the user's. */
const BLOCKS = {
  console: (n) => [
    '```console',
    `$ echo fresh ${n}`,
    `stale ${n}`,
    `$ echo fresh ${n}0`,
    `stale ${n}0`,
    '```',
  ],
  script: (n) => [
    '```txtar',
    `exec echo fresh ${n}`,
    'cmp stdout want',
    '-- want --',
    `stale ${n}`,
    '```',
  ],
  code: (n) => ['```js', `code(${n});`, '```'],
  bare: (n) => ['```', `text ${n}`, '```'],
  tildes: (n) => ['~~~sh', `shown ${n}`, '~~~'],
};

/** Applies `change` to one of the lines that match, chosen by `pick`. */
const at = (form, change) => (lines, pick) => {
  const places = lines.flatMap((line, index) => (form.test(line) ? [index] : []));
  const place = places[pick % places.length];
  return lines.flatMap((line, index) => (index === place ? change(line) : line));
};

const DAMAGES = [
  ...[[], '``', '~~~', '``` end', '    ```', "'''"].map((marker) => at(/^```$/, () => marker)),
  at(/^```\w/, () => []),
  at(/^```\w/, (line) => `\`${line}`),
  ...['$\t', '$\u00a0', ' $ ', '$', '% ', '\u200b$ '].map((prompt) =>
    at(/^\$ /, (line) => prompt + line.slice(2)),
  ),
  at(/^(?:\$|stale|Prose|exec)/, (line) => [
    '<<<<<<< HEAD',
    line,
    '=======',
    line,
    '>>>>>>> topic',
  ]),
  at(/^Prose/, (line) => `<!-- ${line}`),
];

test('an update of a damaged page changes nothing but expected output', async (t) => {
  let updated = 0;
  const property = fc.asyncProperty(
    fc.array(fc.constantFrom('console', ...Object.keys(BLOCKS)), { minLength: 1, maxLength: 4 }),
    fc.tuple(fc.constantFrom(...DAMAGES), fc.nat(9)),
    fc.constantFrom('\n', '\r\n'),
    fc.constantFrom(undefined, undefined, 'tryscript', 'mdspec'),
    async (kinds, [damage, pick], lineEnd, dialect) => {
      const whole = ['console', ...kinds].flatMap((kind, n) => [
        `Prose ${n}`,
        '',
        ...BLOCKS[kind](n + 1),
        '',
      ]);
      const before = damage(whole, pick);
      const page = savePage(t, before.join(lineEnd), { dialect });
      await page.run({ updateScripts: true });
      const after = page.read().split(lineEnd);
      const own = (lines) => lines.filter((line) => !/^(?:stale|fresh) \d[\w ]*$/.test(line));
      assert.deepEqual(own(after), own(before));
      if (after.join() !== before.join()) updated++;
    },
  );
  await fc.assert(property, { seed: 11, numRuns: 80 });
  assert.ok(updated > 15, `only ${updated} pages were updated`);
});

test('a page with many fences is not written once for each', async (t) => {
  const text = (golden) =>
    `${'Prose. '.repeat(200)}\n\n${fence('txtar', 'echo new', 'cmp stdout want', '-- want --', golden)}`.repeat(
      200,
    );
  const page = savePage(t, text('old'));
  const versions = new Set();
  const setup = () => void versions.add(fs.readFileSync(page.file, 'latin1'));
  const results = await page.run({ updateScripts: true, setup });
  assertPasses(results);
  assert.ok(results.every((result) => result.updated));
  assert.equal(page.read(), text('new'));
  assert.ok(versions.size < 5, `${versions.size} versions`);

  fs.writeFileSync(page.file, text('old'));
  const edit = ({ name }) => name.endsWith('-200') && fs.appendFileSync(page.file, 'Edited.\n');
  const failed = (await page.run({ updateScripts: true, setup: edit })).at(-1);
  assert.match(failed.failures[0].message, /changed on disk/);
  assert.ok(page.read().endsWith('Edited.\n'));
});
