const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { diff } = require('../../build/diff');
const { splitLines } = require('../../build/text/bytes');

const diffOf = (a, b) =>
  diff('a', Buffer.from(a, 'latin1'), 'b', Buffer.from(b, 'latin1')).toString('latin1');

/** Applies a unified diff, checking its context and its counts. */
function patch(before, changes) {
  const old = splitLines(before);
  const result = [];
  let at = 0;
  for (const hunk of changes.split(/^(?=@@ )/m).slice(1)) {
    const [header, ...body] = hunk.match(/[^\n]*\n(?:\\ No newline at end of file\n)?/g);
    const [oldStart, oldCount, newStart, newCount] = header.match(/\d+/g).map(Number);
    while (at < oldStart - 1) result.push(old[at++]);
    assert.equal(newStart, result.length + Math.sign(newCount));
    for (const line of body) {
      const text = line.slice(1).replace('\n\\ No newline at end of file\n', '');
      if (line[0] !== '+') assert.equal(old[at++], text);
      if (line[0] !== '-') result.push(text);
    }
    const without = (sign) => body.filter((line) => line[0] !== sign).length;
    assert.deepEqual([without('+'), without('-')], [oldCount, newCount]);
  }
  return [...result, ...old.slice(at)].join('');
}

test('a diff applied to one side gives the other', () => {
  const line = fc.oneof(fc.constantFrom('', 'x', '\xff', '+', '@@ '), fc.nat(60).map(String));
  // Most lines are common to both sides, so that there are several hunks.
  const row = fc.tuple(line, fc.constantFrom('old', 'new', ...Array(6).fill('both')));
  const ending = fc.constantFrom('\n', '');
  const side = (rows, other, end) =>
    rows
      .filter(([, where]) => where !== other)
      .map(([text]) => text)
      .join('\n') + end;
  fc.assert(
    fc.property(
      fc.array(row, { maxLength: 50, size: 'max' }),
      ending,
      ending,
      (rows, oldEnd, newEnd) => {
        const [before, after] = [side(rows, 'new', oldEnd), side(rows, 'old', newEnd)];
        assert.equal(patch(before, diffOf(before, after)), after);
      },
    ),
    { seed: 2, numRuns: 1000 },
  );
});

test('changes share a hunk when fewer than six lines lie between them', () => {
  const hunks = (between) => diffOf(`a\n${between}b\n`, `A\n${between}B\n`).match(/^@@.*/gm);
  assert.deepEqual(hunks('1\n2\n3\n4\n5\n'), ['@@ -1,7 +1,7 @@']);
  assert.deepEqual(hunks('1\n2\n3\n4\n5\n6\n'), ['@@ -1,4 +1,4 @@', '@@ -5,4 +5,4 @@']);
  assert.equal(diffOf('same', 'same'), '');
});
