const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { Changes } = require('../../../build/features/watch/changes');
const { tempDir } = require('../../helpers');

test('a file that is edited during run after run counts, until that is said', (t) => {
  const file = path.join(tempDir(t), 'cli.js');
  const ignored = [];
  const changes = new Changes((name) => ignored.push(name));
  const edited = (text) => {
    fs.writeFileSync(file, text);
    return { files: new Map([[file, { isScript: false, stamp: text, changedAt: 1 }]]) };
  };
  const during = (text) =>
    changes.during({ startedAt: 0, updated: new Map() }, edited(text)).length;
  assert.equal([...'abcdefghijk'].map(during).join(''), '11111111100');
  assert.deepEqual(ignored, [file, file]);
  assert.equal(changes.whileIdle(edited('between')).length, 1);
  assert.equal(during('again'), 1);
});
