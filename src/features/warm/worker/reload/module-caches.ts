import Module from 'node:module';
import { isMap, isSet } from 'node:util/types';
import type { Internal, NodeInternals } from '../node-internals';

/** The parts of Node's loaders that remember files. */
const PARTS = ['helpers', 'package_json_reader', 'esm/resolve'];

/** All that Node's loaders know of files and modules. */
export class ModuleCaches {
  readonly #maps: Map<unknown, unknown>[];
  readonly #tables: object[];
  readonly #builtIns: Map<string, Internal>;

  constructor(node: NodeInternals) {
    const load = (part: string): Internal => node.require(`internal/modules/${part}`);
    const loader = load('esm/loader').getOrInitializeCascadedLoader();
    const functions = [
      ...PARTS.map((part) =>
        Object.values(load(part)).find((value) => typeof value === 'function'),
      ),
      load('esm/translators').translators.get('module'),
    ];
    const variables = functions.flatMap((closure) =>
      Object.entries<Internal>(node.scopeOf(closure)),
    );
    const isCache = ([name, value]: [string, unknown]): boolean =>
      /cache/i.test(name) && (isMap(value) || isSet(value));
    const found = variables.filter(isCache);
    this.#maps = [
      loader.loadCache,
      node.privateField(loader, '#resolveCache'),
      ...found.map(([, map]) => map),
    ];
    this.#tables = [
      node.loaderScope.relativeResolveCache,
      (Module as Internal)._cache,
      (Module as Internal)._pathCache,
    ];
    this.#builtIns = node.require('internal/bootstrap/realm').BuiltinModule.map;
    const count = (name: string): number => found.filter(([key]) => key === name).length;
    if (count('realpathCache') === 0 || count('cjsCache') === 0) throw new Error('unknown caches');
  }

  forget(): void {
    for (const map of this.#maps) Map.prototype.clear.call(map);
    for (const table of this.#tables) for (const key in table) Reflect.deleteProperty(table, key);
    Reflect.deleteProperty(process, 'mainModule');
    // What `import` gets of one of Node's modules is a copy from when it was first asked for.
    for (const builtIn of this.#builtIns.values()) if (builtIn.module) builtIn.module = undefined;
  }
}
