const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { diff } = require('../../../build/core/diff');
const { splitLines } = require('../../../build/util/bytes');
const { cli, tempDir } = require('../../helpers');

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

const numbers = Array.from({ length: 300_000 }, (_, index) => `line ${index}\n`);

test('large contents with scattered changes get the hunks that small ones would', () => {
  const edit = fc.tuple(
    fc.nat(numbers.length),
    fc.nat(3),
    fc.constantFrom([], ['new\n'], ['\n', 'new\n']),
  );
  const before = numbers.join('');
  const property = fc.property(fc.array(edit, { maxLength: 6 }), fc.boolean(), (edits, isCut) => {
    const lines = edits.reduce(
      (all, [at, count, added]) => all.toSpliced(at, count, ...added),
      numbers,
    );
    const after = lines.join('').slice(0, isCut ? -1 : undefined);
    const changes = diffOf(before, after);
    assert.ok(patch(before, changes) === after, changes);
    assert.ok(changes.split('\n').length < 4 + 15 * (edits.length + 1), changes);
  });
  fc.assert(property, { seed: 3, numRuns: 15 });
});

test('of a huge change, the two ends are shown', () => {
  const changes = diffOf(`a\n${numbers.join('')}y\nz\n`, 'a\nx\ny\nz\n');
  assert.ok(changes.length < 100_000);
  assert.match(changes, /^@@ -1,300001 \+1,2 @@\n a\n-line 0\n/m);
  assert.match(changes, /^-line \d+\n-\[\.\.\. \d+ bytes omitted \.\.\.\]\n-line \d+\n/m);
  assert.ok(changes.endsWith('-line 299999\n+x\n'));
});

test('millions of lines are compared in a small heap, by a script and by a page', (t) => {
  const dir = tempDir(t, {
    'a.txtar': 'exec seq 3000000\ncmp stdout w\n-- w --\nx\n',
    'b.txtar': 'exec seq 3000000\ncmpmatch stdout w\n-- w --\n1\n...\n1500000\n...\nx\n',
    'c.md': '```console\n$ seq 3000000\nx\n```\n',
  });
  const env = { NODE_OPTIONS: '--max-old-space-size=100' };
  const { status, stdout } = cli(dir, ['-reporter=plain', 'a.txtar', 'b.txtar', 'c.md'], { env });
  assert.deepEqual([status, stdout.match(/^\+x$/gm).length], [1, 3]);
  assert.match(stdout, /^ 1500000\n \.\.\.\n-3000000\n\+x$/m);
});
