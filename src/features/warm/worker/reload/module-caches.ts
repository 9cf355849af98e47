import Module from 'node:module';
import { isMap, isProxy, isSet } from 'node:util/types';
import type { Internal, NodeInternals } from '../node-internals';
import type { InstalledPaths } from './installed-paths';

/** The parts of Node's loaders, besides the CommonJS one, that remember files. */
const PARTS = ['helpers', 'package_json_reader', 'esm/resolve'];

const { deleteProperty, getPrototypeOf, ownKeys } = Reflect;

/** Whether a value is a Map, a Set or an object that is used as one. Node changes between them. */
const isTable = (value: Internal): boolean =>
  isMap(value) ||
  isSet(value) ||
  (typeof value === 'object' && value && !isProxy(value) && getPrototypeOf(value) === null);

/** All that Node's loaders know of files and modules. */
export class ModuleCaches {
  /** The loader of ES modules. */
  readonly loader: Internal;
  readonly #caches: [name: string, cache: Internal][];
  /** Every table of the loaders, whether or not it is named as a cache. */
  readonly #tables: Internal[];
  readonly #builtIns: Map<string, Internal>;

  constructor(node: NodeInternals) {
    const load = (part: string): Internal => node.require(`internal/modules/${part}`);
    this.loader = load('esm/loader').getOrInitializeCascadedLoader();
    const functions = [
      ...PARTS.map((part) =>
        Object.values(load(part)).find((value) => typeof value === 'function'),
      ),
      load('esm/translators').translators.get('module'),
    ];
    const scopes = [node.loaderScope, ...functions.map((closure) => node.scopeOf(closure))];
    const tables = [...scopes, this.loader, node.privateFields(this.loader), Module]
      .flatMap((scope) => Object.entries<Internal>(scope))
      .filter(([, value]) => isTable(value));
    this.#tables = tables.map(([, table]) => table);
    this.#caches = tables.filter(([name]) => /cache$/i.test(name));
    // With coverage on, Node needs every call's source maps when the worker exits.
    if (process.sourceMapsEnabled && !process.env.NODE_V8_COVERAGE) {
      const maps = node.scopeOf(Module.findSourceMap);
      const byModule = node.privateFields(maps.getModuleSourceMapCache())['#weakModuleMap'];
      this.#caches.push(['generated maps', maps.generatedSourceMapCache], ['maps', byModule]);
    }
    this.#builtIns = node.require('internal/bootstrap/realm').BuiltinModule.map;
  }

  clear(except?: InstalledPaths): void {
    for (const [name, cache] of this.#caches) {
      if (except?.prune(name, cache)) continue;
      if (isMap(cache) || isSet(cache)) cache.clear();
      else for (const key of ownKeys(cache)) deleteProperty(cache, key);
    }
    deleteProperty(process, 'mainModule');
    // What `import` gets of one of Node's modules is a copy from when it was first asked for.
    for (const builtIn of this.#builtIns.values()) if (builtIn.module) builtIn.module = undefined;
  }

  /** Whether any table of the loaders has a key with this path in it. */
  mention(file: string): boolean {
    const keysOf = (table: Internal): unknown[] =>
      isMap(table) || isSet(table) ? [...table.keys()] : Object.keys(table);
    return this.#tables.flatMap(keysOf).some((key) => `${key}`.includes(file));
  }
}
