const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { ROOT } = require('./helpers');

const SRC = path.join(ROOT, 'src');
const READY_MADE = path.join(SRC, 'features', 'commands');
const LAYERS = [['index.ts', 'cli'], ['hosts'], ['suite', 'features', 'core'], ['util']];

const folderOf = (file) => path.relative(SRC, file).split(path.sep)[0];
const layerOf = (folder) => LAYERS.findIndex((layer) => layer.includes(folder));

/** Each import of one file by another: of values or types, at the top or on first use. */
function imports() {
  const names = fs.readdirSync(SRC, { recursive: true }).filter((name) => name.endsWith('.ts'));
  return names.flatMap((name) => {
    const file = path.join(SRC, name);
    const found = fs
      .readFileSync(file, 'utf8')
      .matchAll(/(?:(import type)[^;]*)?(?:from |require\(|import\()'(\.[^']*)'/g);
    return Array.from(found, ([, isType, written]) => {
      const base = path.resolve(path.dirname(file), written);
      const target = fs.existsSync(`${base}.ts`) ? `${base}.ts` : path.join(base, 'index.ts');
      return { file, target, isType: Boolean(isType) };
    });
  });
}

/** Each import of one folder by another. */
function crossings() {
  return imports()
    .map(({ file, target, isType }) => ({
      file,
      from: folderOf(file),
      to: folderOf(target),
      isType,
    }))
    .filter(({ from, to }) => from !== to);
}

/** The files of one circle among the imports; none if there is no circle. */
function findCircle(edges) {
  const cleared = new Set();
  const follow = (file, trail) => {
    if (trail.includes(file)) return trail.slice(trail.indexOf(file));
    if (cleared.has(file)) return [];
    const next = edges.filter((edge) => edge.file === file);
    for (const { target } of next) {
      const circle = follow(target, [...trail, file]);
      if (circle.length > 0) return circle;
    }
    cleared.add(file);
    return [];
  };
  return edges.map(({ file }) => follow(file, [])).find((circle) => circle.length > 0) ?? [];
}

test('no file is in an import circle, even by its types', () => {
  const edges = imports();
  assert.deepEqual(findCircle(edges), []);
  const [{ file, target }] = edges;
  assert.notDeepEqual(findCircle([...edges, { file: target, target: file }]), []);
});

test('imports point down the layers', () => {
  const others = crossings().filter(({ file }) => !file.startsWith(READY_MADE));
  assert.ok(others.length > 100);
  assert.deepEqual(
    others.filter(({ from, to }) => layerOf(from) < 0 || layerOf(to) < layerOf(from)),
    [],
  );
});

test('testscript/commands uses nothing of ours but the public types', () => {
  const imports = crossings().filter(({ file }) => file.startsWith(READY_MADE));
  assert.deepEqual(
    [...new Set(imports.map(({ to, isType }) => `${to} ${isType}`))],
    ['index.ts true'],
  );
});
