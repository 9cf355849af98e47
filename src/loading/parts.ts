import path from 'node:path';

/** One file of a bundle that the build has split at each `require` on first use. */
export type Part = (exports: object, require: (id: string) => unknown, dirname: string) => void;

/**
 * Loads a bundle's first part, and the others as they are asked for. It keeps its own list of them:
 * after Jest's `resetModules`, `require` would give a late part a second copy of the first.
 */
export function loadBundle(name: string, open: (file: string) => Part): unknown {
  const loaded = new Map<string, object>();
  const load = (id: string): unknown => {
    if (!id.startsWith('./')) return require(id);
    let exports = loaded.get(id);
    if (!exports) {
      exports = {};
      openPart(path.join(__dirname, name, id), open)(exports, load, __dirname);
      loaded.set(id, exports);
    }
    return exports;
  };
  load.resolve = require.resolve;
  return load('./start.js');
}

function openPart(file: string, open: (file: string) => Part): Part {
  try {
    return open(file);
  } catch (cause) {
    // This kind counts as a bug, which neither `!` nor `?` forgives.
    throw new ReferenceError(`testscript cannot load its own code: ${cause}`, { cause });
  }
}
