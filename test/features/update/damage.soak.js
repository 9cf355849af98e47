// Scripts are damaged as people damage them, and updated. Only expected output may change.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const fc = require('fast-check');
const { commands } = require('testscript/commands');
const { runScript } = require('../../helpers');

const COMPARE = ['cmp', 'cmpenv', 'cmpmatch', 'cmpmatch -unordered', 'cmpenvJSON'];
// Expected output is digits in brackets, and nothing else is.
const OUTPUT = /^\[\d+, 0\]\r?$/;

/** Each comparison's golden file is followed by a fixture. */
function scriptOf(checks) {
  const lines = checks.flatMap(({ compare, now }, index) => [
    `# check ${index}`,
    `echo '[${now}, 0]'`,
    `${compare} stdout want${index}`,
  ]);
  for (const [index, { was, name }] of checks.entries())
    lines.push(`-- want${index} --`, `[${was}, 0]`, `-- ${index}${name} --`, `precious ${index}`);
  return lines;
}

const isFixtureMarker = (line) => /^-- \d.* --$/.test(line);
const isOutput = (line) => OUTPUT.test(line);
/** Replaces the nth line of a kind. */
const at = (isKind, change) => (lines, nth) => {
  const indexes = lines.flatMap((line, index) => (isKind(line) ? [index] : []));
  const index = indexes[nth % indexes.length];
  return index === undefined ? lines : lines.toSpliced(index, 1, ...[change(lines[index])].flat());
};
const conflict = (ours, theirs) => ['<<<<<<< HEAD', ...ours, '=======', ...theirs, '>>>>>>> topic'];

const DAMAGES = [
  ...[
    (marker) => `${marker} `,
    (marker) => ` ${marker}`,
    (marker) => `\t${marker}`,
    (marker) => marker.replace(' ', '\u00a0'),
    (marker) => marker.replace(' ', '\t'),
    (marker) => marker.replace(' ', ''),
    (marker) => marker.replace(' --', '--'),
    (marker) => marker.replaceAll('--', '–'),
    (marker) => marker.replaceAll('--', '---'),
    (marker) => marker.slice(0, -1),
    (marker) => marker.slice(1),
    (marker) => marker.slice(0, -3),
    (marker) => `# ${marker}`,
    (marker) => ['# what the next file is for', marker],
    (marker) => ['', '# a later check', 'exec true', '! stderr .', marker],
    (marker) => conflict([marker], ['-- other.txt --']),
  ].map((change) => at(isFixtureMarker, change)),
  ...[
    (line) => conflict([line], ['[7, 0]']),
    (line) => [line, '>>>>>>> topic'],
    (line) => [line, 'exists some.txt'],
    (line) => [line, "stdout '^done$'"],
    (line) => ['[unix] exec ls', line],
    (line) => [line, '', 'mkdir later', 'cd later'],
  ].map((change) => at(isOutput, change)),
  (lines) => lines.map((line) => `${line}\r`),
];

test('an update of a damaged script changes only expected output', async (t) => {
  const check = fc.record({
    compare: fc.constantFrom(...COMPARE),
    was: fc.nat(2),
    now: fc.nat(2),
    name: fc.constantFrom('in.txt', 'src/main.js', 'app.json'),
  });
  const damage = fc.tuple(fc.nat(DAMAGES.length - 1), fc.nat(3));
  const seen = { updated: 0, refused: 0 };
  const property = fc.asyncProperty(
    fc.array(check, { minLength: 1, maxLength: 3 }),
    fc.array(damage, { maxLength: 2 }),
    async (checks, damages) => {
      const lines = damages.reduce(
        (text, [kind, nth]) => DAMAGES[kind](text, nth),
        scriptOf(checks),
      );
      const params = { updateScripts: true, continueOnError: true, cmds: commands };
      const { file, log, status, updated } = await runScript(t, `${lines.join('\n')}\n`, params);
      const own = (all) => all.filter((line) => !/^[[\],\d\s]*$/.test(line));
      assert.deepEqual(own(fs.readFileSync(file, 'utf8').split('\n')), own(lines), log);
      if (damages.length === 0) assert.equal(status, 'pass', log);
      seen.updated += updated;
      seen.refused += /cannot update want\d: it would lose line \d+, /.test(log);
    },
  );
  await fc.assert(property, { seed: 11, numRuns: Number(process.env.RUNS ?? 300) });
  assert.ok(seen.updated > 50 && seen.refused > 50, JSON.stringify(seen));
});
