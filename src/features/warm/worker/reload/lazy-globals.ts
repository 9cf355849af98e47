import type { Internal, NodeInternals } from '../node-internals';
import type { Key } from './object-record';
import { UNDICI } from './undici';

/** On Node 20 these are getters that keep their first value, and undici is loaded for each call. */
const UNDICI_GETTERS = ['FormData', 'Headers', 'Request', 'Response'];

const { getOwnPropertyDescriptor, ownKeys } = Reflect;

/**
 * The globals, such as `FormData`, that load one of Node's modules on first use. From Node 22 even
 * asking for the descriptor loads it, so they are not recorded, but made lazy again after each call.
 */
export class LazyGlobals {
  /** `id` is that of the module which exports the value. */
  readonly #globals: { key: Key; id: string; isEnumerable: boolean }[] = [];
  readonly #define: (holder: object, id: string, keys: Key[], isEnumerable: boolean) => void;
  #refuses: 'unloaded' | 'all' | undefined;

  constructor(node: NodeInternals) {
    this.#define = node.require('internal/util').defineLazyProperties;
  }

  /** Call before each use of one of Node's modules. During a probe, this throws the module's id. */
  refuseProbe(id: string, isLoaded: boolean): void {
    if (this.#refuses === 'all' || (this.#refuses && !isLoaded)) throw id;
  }

  /** Returns their keys. */
  find(): Key[] {
    const enumerable: Key[] = Object.keys(globalThis);
    this.#refuses = 'unloaded';
    for (const key of ownKeys(globalThis)) {
      const id = UNDICI_GETTERS.includes(key as string) ? UNDICI : probe(key);
      if (typeof id === 'string')
        this.#globals.push({ key, id, isEnumerable: enumerable.includes(key) });
    }
    this.#refuses = undefined;
    return this.#globals.map(({ key }) => key);
  }

  valuesFrom(id: string, exports: Internal): unknown[] {
    return this.#globals.filter((lazy) => lazy.id === id).map(({ key }) => exports[key]);
  }

  /** False if one can never be lazy again. */
  restore(): boolean {
    this.#refuses = 'all';
    const found = this.#globals.map(({ key }) => probe(key));
    this.#refuses = undefined;
    return this.#globals.every(({ key, id, isEnumerable }, index) => {
      const property = found[index];
      if (typeof property === 'string') return true;
      if (property?.configurable === false) return false;
      this.#define(globalThis, id, [key], isEnumerable);
      return true;
    });
  }
}

/** A global's descriptor, or the id of the module that it would load. */
function probe(key: Key): PropertyDescriptor | string | undefined {
  try {
    return getOwnPropertyDescriptor(globalThis, key);
  } catch (id) {
    return id as string;
  }
}
