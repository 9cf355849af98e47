const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { toBuffer, toText } = require('../../build/util/bytes');
const { goBackquote, goQuote, goUnescape } = require('../../build/util/go-strings');

test("any bytes survive being text, and Go's quoting", () => {
  fc.assert(
    fc.property(fc.uint8Array(), fc.string({ unit: 'binary' }), (bytes, text) => {
      const data = Buffer.concat([bytes, Buffer.from(text)]);
      assert.deepEqual(toBuffer(toText(data)), data);
      assert.deepEqual(goUnescape(goQuote(toText(data)).slice(1, -1)), data);
    }),
    { seed: 3, numRuns: 2000 },
  );
  assert.equal(goQuote('é\t\x00\u00a0\udcff😀'), '"é\\t\\x00\\u00a0\\xff😀"');
  assert.deepEqual(['a\t"\\', 'a\r'].map(goBackquote), ['`a\t"\\`', '"a\\r"']);
});
