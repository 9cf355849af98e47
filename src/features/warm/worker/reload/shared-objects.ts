import { isArrayBufferView, isMap, isProxy, isSet } from 'node:util/types';
import { append, type Ignored, type Key, ObjectRecord } from './object-record';

const { apply, defineProperty, getOwnPropertyDescriptor, ownKeys } = Reflect;

/** The objects that all calls of a worker share, and how to put them back as they were. */
export class SharedObjects {
  readonly #seen = new WeakSet<object>();
  readonly #ignored = new WeakMap<object, Ignored>();
  readonly #records: ObjectRecord[] = [];
  /** These are most of the objects, but Node's modules and the worker do not depend on them. */
  readonly #plainRecords: ObjectRecord[] = [];
  readonly #collections: { readonly target: { size: number }; readonly size: number }[] = [];
  /** Each calls a setter with the value from before the call. */
  #resets: (() => void)[] = [];
  readonly #add = (value: unknown): void => this.add(value);

  constructor(private readonly targetOf: (proxy: object) => unknown) {}

  /** For objects that are put back by other means. */
  skip(...objects: readonly object[]): void {
    for (const object of objects) this.#seen.add(object);
  }

  /** For properties that change by themselves, or that are put back by other means. */
  ignore(object: object, keys: readonly Key[]): void {
    const ignored = this.#ignored.get(object) ?? Object.create(null);
    for (const key of keys) ignored[key] = true;
    this.#ignored.set(object, ignored);
  }

  has(object: object): boolean {
    return this.#seen.has(object);
  }

  /** Records an object and all that can be reached from it without calling a getter. */
  add(value: unknown): void {
    if (!isObject(value) || this.#seen.has(value) || isArrayBufferView(value)) return;
    this.#seen.add(value);
    if (isProxy(value)) {
      this.add(this.targetOf(value));
      return;
    }
    if (isMap(value) || isSet(value))
      append(this.#collections, { target: value, size: value.size });
    const record = new ObjectRecord(value, this.#ignored.get(value));
    append(record.isPlain ? this.#plainRecords : this.#records, record);
    record.forEachReference(this.#add);
  }

  /** Records what the getters of a module or a global return, and undoes what its setters store. */
  watchAccessors(holder: object): void {
    const ignored = this.#ignored.get(holder);
    for (const key of ownKeys(holder)) if (!ignored?.[key]) this.#watchAccessor(holder, key);
  }

  /**
   * Runs `load` without the running call's patches, which Node's modules would keep hold of.
   * What `load` itself changes is recorded as the new clean state.
   */
  withoutPatches(load: () => void): void {
    const records = this.#records;
    const redos: (() => void)[] = [];
    const isClean: boolean[] = [];
    for (let index = 0; index < records.length; index++) {
      const record = records[index] as ObjectRecord;
      const redo = record.isIntact() ? true : record.restore();
      isClean[index] = redo !== undefined;
      if (typeof redo === 'function') append(redos, redo);
    }
    try {
      load();
    } finally {
      for (let index = 0; index < records.length; index++) {
        const { target } = records[index] as ObjectRecord;
        if (isClean[index] === false || records[index]?.isIntact()) continue;
        const record = new ObjectRecord(target, this.#ignored.get(target));
        records[index] = record;
        record.forEachReference(this.#add);
      }
      for (let index = 0; index < redos.length; index++) redos[index]?.();
    }
  }

  /** All but the plain ones. False if something can never be as it was. */
  restore(): boolean {
    const resets = this.#resets;
    this.#resets = [];
    for (let index = resets.length - 1; index >= 0; index--) resets[index]?.();
    if (!restoreAll(this.#records)) return false;
    return this.#collections.every(({ target, size }) => target.size === size);
  }

  restorePlain(): boolean {
    return restoreAll(this.#plainRecords);
  }

  #watchAccessor(holder: object, key: Key): void {
    const property = getOwnPropertyDescriptor(holder, key);
    const { get, set } = property ?? {};
    if (!get || !property?.configurable) return;
    let wasSet = false;
    // Node's getters may keep what they have loaded by setting it.
    let isGetting = false;
    const read = (receiver: unknown): unknown => {
      isGetting = true;
      try {
        const value = apply(get, receiver, []);
        if (!wasSet) this.add(value);
        return value;
      } finally {
        isGetting = false;
      }
    };
    const write = (receiver: unknown, value: unknown): void => {
      if (!wasSet && !isGetting) {
        const before = read(holder);
        wasSet = true;
        append(this.#resets, () => {
          write(holder, before);
          wasSet = false;
        });
      }
      if (set) apply(set, receiver, [value]);
    };
    const watched: PropertyDescriptor = {
      get() {
        return read(this);
      },
      set(value) {
        write(this, value);
      },
    };
    defineProperty(holder, key, set ? watched : { get: watched.get });
  }
}

function restoreAll(records: readonly ObjectRecord[]): boolean {
  for (let index = 0; index < records.length; index++) {
    const record = records[index] as ObjectRecord;
    if (!record.isIntact() && !record.restore()) return false;
  }
  return true;
}

export const isObject = (value: unknown): value is object =>
  typeof value === 'function' || (typeof value === 'object' && value !== null);
