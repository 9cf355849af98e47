const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { parseFile } = require('testscript/txtar');
const { diff } = require('../../build/core/diff');
const { UPSTREAM } = require('./outside');

const dir = path.join(UPSTREAM, 'diff');

// In these files `$` marks a trailing space, and `^D` a missing final newline.
const unmark = ({ data }) => `${data}`.replaceAll('$\n', '\n').replace(/\^D\n$/, '');

test("Go's diff cases", async (t) => {
  const names = fs.readdirSync(dir);
  assert.equal(names.length, 12);
  for (const name of names) {
    await t.test(name, () => {
      const [before, after, want] = parseFile(path.join(dir, name)).files;
      const got = diff(
        before.name,
        Buffer.from(unmark(before)),
        after.name,
        Buffer.from(unmark(after)),
      );
      assert.equal(got.toString(), unmark(want));
    });
  }
});
