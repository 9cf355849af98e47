const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const fc = require('fast-check');
const { format, needsQuote, parse, parseFile, quote, unquote, write } = require('testscript/txtar');
const { tempDir } = require('../../helpers');

const SEEDED = { seed: 1, numRuns: 1000 };

// Random bytes alone would hardly ever hold a marker.
const piece = fc.oneof(
  fc
    .constantFrom('-- ', ' --', '\n', '\r\n', '\n-- a --\n', '>', ' ', 'é')
    .map((text) => Buffer.from(text)),
  fc.uint8Array({ maxLength: 3 }).map((bytes) => Buffer.from(bytes)),
);
const bytes = fc.array(piece, { maxLength: 12 }).map((pieces) => Buffer.concat(pieces));
const lines = bytes.map((data) => Buffer.concat([data, Buffer.from('\n')]));

const asText = ({ comment, files }) => [
  `${comment}`,
  ...files.map(({ name, data }) => [name, `${data}`]),
];

test('markers are whole lines with a name', () => {
  const cases = [
    ['', ['']],
    ['note', ['note\n']],
    ['-- a --', ['', ['a', '']]],
    ['c\n--  a b\t --\r\nx\r\n-- b --\ny', ['c\n', ['a b', 'x\r\n'], ['b', 'y\n']]],
    [
      '-- --\n--  --\n--a --\n -- a --\n-- a -- \n',
      ['-- --\n--  --\n--a --\n -- a --\n-- a -- \n'],
    ],
    ['-- \u0085a\ufeff --\n-- -- --\n', ['', ['a\ufeff', ''], ['--', '']]],
  ];
  for (const [text, expected] of cases) assert.deepEqual(asText(parse(text)), expected);
});

test('format takes strings, and ends every part with a newline', () => {
  const files = [
    { name: 'a', data: 'x' },
    { name: 'b', data: new Uint8Array() },
  ];
  assert.equal(format({ comment: 'c', files }).toString(), 'c\n-- a --\nx\n-- b --\n');
});

test('any contents survive format and parse, once those that need it are left out', () => {
  const content = lines.filter((data) => !needsQuote(data));
  const archive = fc.record({
    comment: content,
    files: fc.array(fc.record({ name: fc.stringMatching(/^\w[\w /]*\w$/), data: content })),
  });
  fc.assert(
    fc.property(archive, (original) =>
      assert.deepEqual(asBytes(parse(format(original))), asBytes(original)),
    ),
    { ...SEEDED, numRuns: 300 },
  );
});

const asBytes = ({ comment, files }) => [comment, ...files.map(({ name, data }) => [name, data])];

test('any bytes parse to an archive that format and parse keep', () => {
  fc.assert(
    fc.property(lines, (data) => assert.deepEqual(parse(format(parse(data))), parse(data))),
    SEEDED,
  );
  const latin1Name = Buffer.from('-- caf\xe9 --\n', 'latin1');
  assert.deepEqual(format(parse(latin1Name)), latin1Name);
});

test('quote hides markers and unquote reverses it, or quote says why not', () => {
  const { isUtf8 } = require('node:buffer');
  fc.assert(
    fc.property(lines, (data) => {
      if (!isUtf8(data)) return assert.throws(() => quote(data), /non-UTF-8/);
      assert.equal(needsQuote(quote(data)), false);
      assert.deepEqual(unquote(quote(data)), data);
    }),
    SEEDED,
  );
  assert.throws(() => quote('a'), /no final newline/);
  assert.throws(() => unquote('a\n'), /does not appear to be quoted/);
  assert.equal(needsQuote('-- last --'), true);
});

test('write extracts, and never overwrites or leaves its folder', (t) => {
  const dir = tempDir(t, { 'in.txtar': '-- a/../b/c --\nx\n' });
  write(parseFile(`${dir}/in.txtar`), `${dir}/out`);
  assert.equal(fs.readFileSync(`${dir}/out/b/c`, 'utf8'), 'x\n');
  assert.throws(() => write(parse('-- b/c --'), `${dir}/out`), /file exists/);
  for (const name of ['..', '../x', '/x', `${dir}/out/x`]) {
    assert.throws(() => write(parse(`-- ${name} --`), `${dir}/out`), /outside parent directory/);
  }
  assert.throws(() => parseFile(`${dir}/absent`), /open .*absent: no such file or directory/);
});
