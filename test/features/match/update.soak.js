// Edits outputs at random, updates their golden files, and checks the result with a matcher of its own.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { revisedLines } = require('../../../build/features/match/line-edits');
const { runToEnd } = require('../../../build/features/match/pausable');
const { update } = require('../../../build/features/match/update');
const { compared } = require('./helpers');

function generator(seed) {
  let state = seed * 7919 + 1;
  return (limit) => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return (state >>> 8) % limit;
  };
}

/** A word that no other number gives. */
const word = (number) => `w${number.toString(10).replace(/\d/g, (digit) => 'bcdfghjklm'[digit])}`;

/** Each line has a name, which it keeps when its count changes. `%` is a value that varies. */
const SHAPES = [
  (name, count) => `${name} has ${count} items`,
  (name, count) => `${name}: ${count}`,
  (name, count) => `${name} made ${count} files in %ms`,
  (name, count) => `{"${name}":${count},"id":"%","size":${count},"ms":%,"last":${count}}`,
  (name, count) => `${name} made ${count} of ${'a,b,'.repeat(80)}id=%;${'c;'.repeat(80)}n=${count}`,
];
const textOf = ({ id, shape, count }, value) =>
  SHAPES[shape](word(id), count).replaceAll('%', value);
const nameIn = (line) => /w[bcdfghjklm]+/.exec(line)?.[0];

const shapeOf = (line) => line.replace(nameIn(line), '').replace(/\d+/g, '');

function fits(want, line) {
  const pieces = want.split('[..]').map((piece) => piece.replace(/[^\w ]/g, '\\$&'));
  return pieces.length === 1 ? want === line : new RegExp(`^${pieces.join('.*')}$`).test(line);
}

/** No two lines have one name, so each expected line has only one place to be. */
function describes(golden, lines) {
  const places = new Map(lines.map((line, index) => [nameIn(line), index]));
  let [next, isOpen] = [0, false];
  for (const want of golden) {
    const place = places.get(nameIn(want));
    if (want !== '...' && !((isOpen ? place >= next : place === next) && fits(want, lines[place])))
      return false;
    [next, isOpen] = want === '...' ? [next, true] : [place + 1, false];
  }
  return isOpen || next === lines.length;
}

function scenario(random, size) {
  let ids = 0;
  const fresh = () => ({ id: ids++, shape: random(30) === 0 ? 4 : random(4), count: ids * 1000 });
  const rows = Array.from({ length: size }, fresh);
  const [golden, checked] = [[], []];
  const [longestBlock, longestGap] = [
    [3, 12, size][random(3)],
    1 + Math.floor(size / (1 + random(8))),
  ];
  for (let at = 0, isGap = random(2) === 0; at < size; isGap = !isGap) {
    const block = rows.slice(at, at + 1 + random(isGap ? longestGap : longestBlock));
    for (const row of isGap ? [] : block) checked.push(row) && golden.push(textOf(row, '[..]'));
    if (isGap) golden.push('...');
    at += block.length;
  }
  for (let edits = 1 + random(4); edits > 0; edits--) {
    const at = Math.max(0, rows.indexOf(checked[random(checked.length)]));
    const kind = rows.length > 0 ? random(5) : 0;
    if (kind === 0) rows.splice(at, 0, fresh());
    if (kind === 1) rows.splice(at, 1);
    if (kind >= 2 && kind <= 3) rows[at].count += 100;
    if (kind >= 3) {
      const moved = rows.splice(at, 1 + random(3));
      rows.splice(random(rows.length + 1), 0, ...moved);
    }
  }
  return { golden, lines: rows.map((row) => textOf(row, 1000 + random(9000))) };
}

function check({ golden, lines }) {
  const byName = new Map(lines.map((line) => [nameIn(line), line]));
  const checks = golden.filter((line) => line !== '...');
  const gone = checks.filter((line) => !byName.has(nameIn(line)));
  let updated;
  try {
    updated = runToEnd(update(compared(golden, lines)));
  } catch (error) {
    assert.ok(gone.includes(golden[error.index]), error.stack);
    return 'refused';
  }
  const result = updated.revisions.length > 0 ? revisedLines(golden, updated.revisions) : golden;
  assert.ok(describes(result, lines), 'the result does not match');
  const now = new Map(result.map((line) => [nameIn(line), line]));
  const wildcards = (line) => line.split('[..]').length;
  for (const old of checks.filter((line) => !gone.includes(line))) {
    const kept = now.get(nameIn(old));
    if (fits(old, byName.get(nameIn(old)))) assert.equal(kept, old);
    else if (kept !== undefined) assert.equal(wildcards(kept), wildcards(old), `${old}\n${kept}`);
    else
      assert.ok(
        result.some((line) => !golden.includes(line)),
        `dropped: ${old}`,
      );
  }
  for (const old of gone) {
    const at = golden.indexOf(old);
    if (golden[at - 1] !== '...' || golden[at + 1] !== '...') continue;
    const isAlike = (line) => !golden.includes(line) && shapeOf(line) === shapeOf(old);
    assert.ok(updated.notices.length > 0 || result.some(isAlike), `lost in silence: ${old}`);
  }
  assert.ok(checks.length === 0 || result.length === 0 || result.some((line) => line !== '...'));
  return 'updated';
}

for (const [size, runs] of [
  [8, 1500],
  [60, 600],
  [1500, 25],
  [20_000, 10],
]) {
  test(`an update of ${size} lines keeps every check, or refuses for one that is gone`, (t) => {
    const results = Array.from({ length: runs }, (_, seed) => {
      try {
        return check(scenario(generator(seed), size));
      } catch (error) {
        throw new Error(`seed ${seed}: ${error.message}`, { cause: error });
      }
    });
    const refused = results.filter((one) => one === 'refused').length;
    t.diagnostic(`${refused} of ${runs} refused`);
    assert.ok(refused < runs / 2);
  });
}
