const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { ROOT } = require('./helpers');

const SRC = path.join(ROOT, 'src');
const LAYERS = [['index.ts', 'cli'], ['hosts'], ['suite', 'features'], ['core'], ['util']];
/** The features that only the command uses. They are given the suite. */
const OF_THE_COMMAND = /^features\/(?:check|init|observe|watch)\//;

const nameOf = (file) => path.relative(SRC, file).replaceAll(path.sep, '/');
const layerOf = (name) => LAYERS.findIndex((layer) => layer.includes(name.split('/')[0]));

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
      return { file: nameOf(file), target: nameOf(target), isType: Boolean(isType) };
    });
  });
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

/** The imports from files whose names match `from` of those that match `to`. */
const between = (from, to) => imports().filter((it) => from.test(it.file) && to.test(it.target));

test('imports point down the layers', () => {
  assert.ok(imports().length > 1000);
  const upward = imports().filter(
    ({ file, target }) => layerOf(file) < 0 || layerOf(target) < layerOf(file),
  );
  assert.deepEqual(upward, []);
});

test('the core imports only itself and util, types included', () => {
  assert.ok(between(/^core\//, /^core\//).length > 100);
  assert.deepEqual(between(/^core\//, /^(?!core\/|util\/)/), []);
});

test('a feature that the suite plugs in does not import the suite', () => {
  const found = between(/^features\//, /^suite\//);
  assert.deepEqual(
    found.filter(({ file }) => !OF_THE_COMMAND.test(file)),
    [],
  );
});

for (const feature of ['markdown', 'warm', 'container']) {
  test(`at most three files outside ${feature} import it`, () => {
    const inside = `features/${feature}/`;
    const found = between(new RegExp(`^(?!${inside})`), new RegExp(`^${inside}`));
    const files = new Set(found.map(({ file }) => file));
    assert.ok(files.size >= 1 && files.size <= 3, [...files].join(', '));
  });
}

test('testscript/commands uses nothing of ours but the public types and the JSON reader', () => {
  const found = between(/^features\/commands\/[^/]+$/, /^(?!features\/(?:commands|json)\/[^/]+$)/);
  const kinds = found.map(({ target, isType }) => `${target} ${isType}`);
  assert.deepEqual([...new Set(kinds)], ['core/api.ts true']);
});
