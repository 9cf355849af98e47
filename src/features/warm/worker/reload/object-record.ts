// Taken now, since this must work whatever a program has patched. So must its plain loops.
const { defineProperty, deleteProperty, getOwnPropertyDescriptor, getPrototypeOf, isExtensible } =
  Reflect;
const { ownKeys, setPrototypeOf } = Reflect;
const { is, prototype: OBJECT } = Object;

export type Key = string | symbol;

/** The properties and the prototype of one object, as they were. */
export class ObjectRecord {
  readonly keys: Key[];
  readonly properties: (PropertyDescriptor | undefined)[] = [];
  readonly prototype: object | null;
  /** A plain function or its empty prototype, as most are. A mark on it changes no behaviour. */
  readonly isBare: boolean;
  readonly #isExtensible: boolean;
  readonly #isMethod: boolean;
  readonly #name: unknown;

  /** `ignored` has the keys of properties that are Node's own to change. */
  constructor(
    readonly target: object,
    private readonly ignored?: Readonly<Record<Key, true>>,
  ) {
    this.keys = ownKeys(target);
    for (let index = 0; index < this.keys.length; index++) {
      const key = this.keys[index] as Key;
      const property = ignored?.[key] ? undefined : getOwnPropertyDescriptor(target, key);
      if (property) setPrototypeOf(property, null);
      this.properties[index] = property;
    }
    this.prototype = getPrototypeOf(target);
    this.#isExtensible = isExtensible(target);
    this.#isMethod = typeof target === 'function' && this.keys.length === 2;
    this.isBare =
      typeof target === 'function'
        ? this.#isMethod || (this.keys.length === 3 && this.keys[2] === 'prototype')
        : this.keys.length === 1 && this.keys[0] === 'constructor' && this.prototype === OBJECT;
    this.#name = this.#isMethod && (target as () => void).name;
  }

  isIntact(): boolean {
    const { target, keys, properties } = this;
    const present = ownKeys(target);
    if (present.length !== keys.length) return false;
    // Most objects are plain methods, whose name and length cannot be assigned to.
    if (this.#isMethod) return (target as () => void).name === this.#name;
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index] as Key;
      const wanted = properties[index];
      if (present[index] !== key) return false;
      if (wanted && !isSame(getOwnPropertyDescriptor(target, key), wanted)) return false;
    }
    return getPrototypeOf(target) === this.prototype && isExtensible(target) === this.#isExtensible;
  }

  /** False if the object can never be as it was. */
  restore(): boolean {
    const { target, keys, ignored } = this;
    let isRestored = this.putBack();
    const known: Record<Key, true> = { __proto__: null } as never;
    for (let index = 0; index < keys.length; index++) known[keys[index] as Key] = true;
    const present = ownKeys(target);
    for (let index = 0; index < present.length; index++) {
      const key = present[index] as Key;
      if (!known[key] && !ignored?.[key]) isRestored = deleteProperty(target, key) && isRestored;
    }
    return isRestored && isExtensible(target) === this.#isExtensible;
  }

  /** Restores the properties that there were, and leaves any that are new. */
  putBack(): boolean {
    const { target, keys, properties } = this;
    let isRestored = setPrototypeOf(target, this.prototype);
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index] as Key;
      const wanted = properties[index];
      if (!wanted || isSame(getOwnPropertyDescriptor(target, key), wanted)) continue;
      isRestored = defineProperty(target, key, wanted) && isRestored;
    }
    return isRestored;
  }
}

function isSame(found: PropertyDescriptor | undefined, wanted: PropertyDescriptor): boolean {
  return (
    found !== undefined &&
    is(found.value, wanted.value) &&
    found.get === wanted.get &&
    found.set === wanted.set &&
    found.writable === wanted.writable &&
    found.enumerable === wanted.enumerable &&
    found.configurable === wanted.configurable
  );
}
