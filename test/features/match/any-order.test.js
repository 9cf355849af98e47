const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { textsInRegexp } = require('../../../build/features/match/line-index');
const { Matcher } = require('../../../build/features/match/matcher');
const { compared, matches, revised } = require('./helpers');

const ANY_ORDER = { isUnordered: true };
const words = (...pieces) =>
  fc
    .array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 2 })
    .map((parts) => parts.join(''));
const wanted = fc.array(
  fc.oneof(
    words('aaaa', 'b', '1', '[..]', '[N]', '{{x:/\\d/}}', '{{y:/[b12]/}}'),
    fc.constantFrom('/aaaa.?/', '/b|1/'),
  ),
  { maxLength: 4 },
);
const output = fc.array(words('aaaa', 'b', '1', '2'), { maxLength: 4 });

function* orders(items) {
  if (items.length === 0) yield [];
  for (const [index, item] of items.entries())
    for (const rest of orders(items.toSpliced(index, 1))) yield [item, ...rest];
}

test('lines match in any order exactly if they match in some order', () => {
  let matched = 0;
  const matcher = new Matcher();
  const property = fc.property(wanted, output, fc.boolean(), (want, lines, hasGap) => {
    const all = hasGap ? [...want, '...'] : want;
    const expected = [...orders(lines)].some((order) => matches(all, order, { matcher }));
    assert.equal(matches(all, lines, { ...ANY_ORDER, matcher }), expected);
    matched += expected && want.length > 1;
  });
  fc.assert(property, { seed: 4, numRuns: 5000 });
  assert.ok(matched > 30, `${matched}`);
});

test('a line gives up its partner to one that has no other', () => {
  assert.ok(matches(['[..]a[..]', '[..]b[..]', '[..]c[..]'], ['ab', 'bc', 'a'], ANY_ORDER));
  assert.ok(!matches(['[..]a[..]', '[..]b[..]', '[..]c[..]'], ['abc', 'a', 'a'], ANY_ORDER));
});

test('revised lines match', () => {
  const matcher = new Matcher();
  const options = { ...ANY_ORDER, matcher };
  const property = fc.property(wanted, output, (want, lines) =>
    matches(revised(want, lines, options), lines, options),
  );
  fc.assert(property, { seed: 4, numRuns: 1000 });
});

test('a shared name takes the value with which all lines fit', () => {
  const want = ['{{a}} ok', 'start {{a:*}}', 'start {{b:*}}', '{{b}} failed'];
  const { match } = compared(want, ['start 1', 'start 2', '1 failed', '2 ok'], ANY_ORDER);
  assert.deepEqual([match.isWhole, Object.fromEntries(match.captures)], [true, { a: '2', b: '1' }]);
});

test('the search for values ends, and says that it was cut short', () => {
  const ids = Array.from({ length: 12 }, (_, index) => index);
  const want = ids.flatMap((id) => [`start {{j${id}:*}}`, `end {{j${id}}}`]);
  const lines = ids.flatMap((id) => [`start ${id}`, `end ${id || 'other'}`]);
  const { match } = compared(want, lines, ANY_ORDER);
  assert.deepEqual([match.isWhole, match.gaveUp], [false, true]);
});

test('each of thousands of lines is compared with few others', () => {
  const ids = Array.from({ length: 3000 }, (_, index) => index);
  const lines = ids.map((id) => `12:00 test ${(id * 7) % ids.length} took 3ms`);
  for (const make of [
    (id) => `[..] test ${id} took [..]`,
    (id) => `/\\S+ test ${id} took .*/`,
    () => '[..]ms',
  ]) {
    const matcher = new Matcher();
    let count = 0;
    matcher.line = (...given) => ++count && Matcher.prototype.line.apply(matcher, given);
    assert.ok(matches(ids.map(make), lines, { ...ANY_ORDER, matcher }));
    assert.ok(count < 10 * ids.length, `${count}`);
  }
});

test('the texts found in a regular expression are in all that it matches', () => {
  const piece = fc.constantFrom(
    ...'ab.|?*()',
    '\\.',
    '\\d',
    '[a)]',
    '[]a]',
    '{0,1}',
    '(?i)',
    '\\x61',
    '\\Qa|\\E',
  );
  const matcher = new Matcher();
  const property = fc.property(fc.array(piece, { maxLength: 6 }), (pieces) => {
    const regexp = pieces.join('');
    const samples = ['', 'a', 'b', 'A', '1', '.', 'ab', 'ba', 'aa', 'bb', 'a.', 'a1', 'a|', 'aba'];
    return samples
      .filter((line) => matcher.isRegexpMatch({ regexp }, line))
      .every((line) => textsInRegexp(regexp).every((text) => line.includes(text)));
  });
  fc.assert(property, { seed: 4, numRuns: 3000 });
});
