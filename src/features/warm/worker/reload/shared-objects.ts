import { isArrayBufferView, isMap, isProxy, isSet } from 'node:util/types';
import { type Key, ObjectRecord } from './object-record';

const { apply, defineProperty, getOwnPropertyDescriptor, ownKeys } = Reflect;

type Ignored = Readonly<Record<Key, true>>;

/** The objects that all calls of a worker share, and how to put them back as they were. */
export class SharedObjects {
  readonly #seen = new WeakSet<object>();
  readonly #records: ObjectRecord[] = [];
  /** The places in `#records` of the objects that programs patch most: globals and modules. */
  readonly #holders: number[] = [];
  readonly #collections: { readonly target: { size: number }; readonly size: number }[] = [];
  #unsets: (() => void)[] = [];

  constructor(private readonly ignored: ReadonlyMap<object, Ignored>) {}

  /** For objects that are put back by other means. */
  skip(...objects: readonly object[]): void {
    for (const object of objects) this.#seen.add(object);
  }

  has(object: object): boolean {
    return this.#seen.has(object);
  }

  /** Takes in an object and all that can be reached from it without calling a getter. */
  add(root: unknown): void {
    const waiting = [root];
    while (waiting.length > 0) {
      const value = waiting.pop();
      if (!isObject(value) || this.#seen.has(value)) continue;
      this.#seen.add(value);
      if (isProxy(value) || isArrayBufferView(value)) continue;
      const record = new ObjectRecord(value, this.ignored.get(value));
      this.#records.push(record);
      if (isMap(value) || isSet(value)) this.#collections.push({ target: value, size: value.size });
      waiting.push(record.prototype);
      for (const property of record.properties) waiting.push(property?.value);
    }
  }

  /** For objects with getters that load something on first use, and setters that hide a value. */
  addHolders(holders: readonly object[]): void {
    const fresh = [...new Set(holders)].filter(
      (holder) => !this.#holders.some((at) => this.#records[at]?.target === holder),
    );
    for (const holder of fresh) for (const key of ownKeys(holder)) this.#watchAccessor(holder, key);
    for (const holder of fresh) this.add(holder);
    for (const holder of fresh) {
      const at = this.#records.findLastIndex(({ target }) => target === holder);
      if (at < 0) continue;
      this.#holders.push(at);
      this.#retake(at);
    }
  }

  /**
   * Runs `load` without the running call's patches, which Node's modules would keep hold of.
   * What it adds to the holders stays.
   */
  unpatched(load: () => void): void {
    const patched: ObjectRecord[] = [];
    const clean: number[] = [];
    for (const at of this.#holders) {
      const record = this.#records[at] as ObjectRecord;
      if (record.isIntact()) {
        clean.push(at);
        continue;
      }
      patched.push(new ObjectRecord(record.target, this.ignored.get(record.target)));
      record.restore();
    }
    try {
      load();
    } finally {
      for (const at of clean) if (!this.#records[at]?.isIntact()) this.#retake(at);
      for (const record of patched) record.putBack();
    }
  }

  /** All but the bare ones. False if something can never be as it was. */
  restore(): boolean {
    const unsets = this.#unsets;
    this.#unsets = [];
    for (let index = unsets.length - 1; index >= 0; index--) unsets[index]?.();
    if (!this.#restoreRecords(false)) return false;
    return this.#collections.every(({ target, size }) => target.size === size);
  }

  restoreBare(): boolean {
    return this.#restoreRecords(true);
  }

  #restoreRecords(bare: boolean): boolean {
    const records = this.#records;
    for (let index = 0; index < records.length; index++) {
      const record = records[index] as ObjectRecord;
      if (record.isBare === bare && !record.isIntact() && !record.restore()) return false;
    }
    return true;
  }

  #retake(at: number): void {
    const { target } = this.#records[at] as ObjectRecord;
    this.#records[at] = new ObjectRecord(target, this.ignored.get(target));
  }

  #watchAccessor(holder: object, key: Key): void {
    const property = getOwnPropertyDescriptor(holder, key);
    const { get, set } = property ?? {};
    if (!get || !property?.configurable || this.ignored.get(holder)?.[key]) return;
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
        this.#unsets.push(() => {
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

export const isObject = (value: unknown): value is object =>
  typeof value === 'function' || (typeof value === 'object' && value !== null);
