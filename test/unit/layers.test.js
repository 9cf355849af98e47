const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { ROOT } = require('../helpers');

const SRC = path.join(ROOT, 'src');
const LAYERS = [
  ['index.ts', 'cli'],
  ['hosts'],
  ['report'],
  ['suite'],
  ['markdown', 'extras'],
  ['commands', 'conditions'],
  ['expect'],
  ['engine'],
  ['process'],
  ['language', 'txtar', 'diff'],
  ['system'],
  ['text'],
];

const folderOf = (file) => path.relative(SRC, file).split(path.sep)[0];
const layerOf = (folder) => LAYERS.findIndex((layer) => layer.includes(folder));

/** Each import of one folder by another. */
function crossings() {
  const files = fs.readdirSync(SRC, { recursive: true }).filter((file) => file.endsWith('.ts'));
  return files.flatMap((name) => {
    const file = path.join(SRC, name);
    const imports = fs
      .readFileSync(file, 'utf8')
      .matchAll(/(?:(import type)[^;]*)?(?:from |require\()'(\.[^']*)'/g);
    return Array.from(imports, ([, isType, target]) => ({
      name,
      from: folderOf(file),
      to: folderOf(path.resolve(path.dirname(file), target)),
      isType: Boolean(isType),
    })).filter(({ from, to }) => from !== to);
  });
}

test('imports point down the layers', () => {
  const others = crossings().filter(({ from }) => from !== 'extras');
  assert.ok(others.length > 100);
  assert.deepEqual(
    others.filter(({ from, to }) => layerOf(from) < 0 || layerOf(to) <= layerOf(from)),
    [],
  );
});

test('testscript/commands uses nothing of ours but the public types', () => {
  const imports = crossings().filter(({ from }) => from === 'extras');
  assert.deepEqual(
    [...new Set(imports.map(({ to, isType }) => `${to} ${isType}`))],
    ['index true'],
  );
});
