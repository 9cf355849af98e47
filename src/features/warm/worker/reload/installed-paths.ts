import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Internal } from '../node-internals';
import { now, stampOf } from './file-stamp';

const { readdirSync, realpathSync } = fs;
const { dirname, resolve } = path;

const NODE_MODULES = '/node_modules/';
/** Other extensions resolve only while a program's hook is in place. */
const NODES_EXTENSION = /\.(?:[cm]?js|json)$/;
const PATH_LIKE = /^(?:[./]|file:)/;

/**
 * Resolving its imports is a fifth of a call of a program with many modules. So what Node has
 * resolved within the program's own node_modules is kept, until a folder on the way changes.
 */
export class InstalledPaths {
  readonly #program: string;
  /** Of the folders and package.json files that the kept paths depend on. */
  readonly #stamps = new Map<string, string>();
  readonly #folders = new Set<string>();
  /** The cache entries that have been found safe to keep. */
  readonly #kept = new Set<unknown>();
  #callStartedAt = 0;

  constructor(program: string) {
    this.#program = realpathSync.native(program);
  }

  /** Call as each call starts. After true, Node's caches must be emptied. */
  haveChanged(): boolean {
    this.#callStartedAt = now();
    for (const [file, stamp] of this.#stamps) {
      if (stampOf(file).text === stamp) continue;
      for (const known of [this.#stamps, this.#folders, this.#kept]) known.clear();
      return true;
    }
    return false;
  }

  /** Drops all other entries from the cache of that name. False if it is not one of resolved paths. */
  prune(name: string, cache: Internal): boolean {
    if (name === 'realpathCache') {
      for (const [file, real] of cache)
        if (!this.#keeps(`${file}\n${real}`, () => [file, real])) cache.delete(file);
    } else if (name === '_pathCache') {
      for (const key of Reflect.ownKeys(cache))
        if (!this.#keeps(key, () => requirePaths(key as string, cache[key]))) delete cache[key];
    } else if (name === '#resolveCache') {
      for (const [parent, results] of cache) {
        for (const key in results)
          if (!this.#keeps(results[key], () => importPaths(parent, key, results[key].url)))
            delete results[key];
        if (Object.keys(results).length === 0) cache.delete(parent);
      }
    } else return false;
    return true;
  }

  /** `paths` gives the files that an entry involves, and may throw for one that has none. */
  #keeps(entry: unknown, paths: () => string[]): boolean {
    if (this.#kept.has(entry)) return true;
    try {
      const files = paths();
      const [first = ''] = files;
      const top = first.slice(0, first.indexOf(NODE_MODULES) + 1);
      const root = `${top}node_modules`;
      if (!top || !this.#program.startsWith(top)) return false;
      if (!files.every((file) => file.startsWith(`${root}/`))) return false;
      if (!files.every((file) => this.#watch(dirname(file), root))) return false;
    } catch {
      return false;
    }
    this.#kept.add(entry);
    return true;
  }

  /** Stamps a folder, those above it, and what Node looks at in each. False if one is too new. */
  #watch(folder: string, root: string): boolean {
    if (this.#folders.has(folder)) return true;
    if (folder !== root && !this.#watch(dirname(folder), root)) return false;
    const packages = folder === root ? root : `${folder}/node_modules`;
    const scopes = stampOf(packages).text
      ? readdirSync(packages).filter((name) => name[0] === '@')
      : [];
    for (const file of [
      folder,
      `${folder}/package.json`,
      packages,
      ...scopes.map((name) => `${packages}/${name}`),
    ]) {
      const { text, isSettled } = stampOf(file, this.#callStartedAt);
      if (!isSettled) return false;
      // If an absent one appears, its folder changes.
      if (text) this.#stamps.set(file, text);
    }
    this.#folders.add(folder);
    return true;
  }
}

/** The key has a request and the folders in which to look for it. */
function requirePaths(key: string, found: string): string[] {
  const [request = '', ...folders] = key.split('\0');
  if (!NODES_EXTENSION.test(found)) return [];
  const starts = PATH_LIKE.test(request)
    ? folders.map((folder) => resolve(folder, request))
    : [resolve(folders[0] as string, request)];
  return [found, ...starts];
}

/** The key is a specifier, then `::` and its attributes. */
function importPaths(parent: string, key: string, found: string): string[] {
  const specifier = key.slice(0, key.lastIndexOf('::'));
  const named = PATH_LIKE.test(specifier) ? [new URL(specifier, parent).href] : [];
  const urls = [parent, ...named, ...(found.startsWith('node:') ? [] : [found])];
  return urls.map((url) => fileURLToPath(url));
}
