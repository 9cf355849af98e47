// Taken now, since this must work whatever a program has patched. So must its plain loops.
const { defineProperty, deleteProperty, getOwnPropertyDescriptor, getPrototypeOf, isExtensible } =
  Reflect;
const { get, ownKeys, setPrototypeOf } = Reflect;
const { hasOwn, is, prototype: OBJECT } = Object;

export type Key = string | symbol;
/** The keys of an object's properties that are Node's own to change, or are restored elsewhere. */
export type Ignored = Record<Key, true>;

/** `push`, for code that runs while a program may have patched it. */
export function append<T>(array: T[], item: T): void {
  array[array.length] = item;
}

const IGNORED = 0;
const DATA = 1;
const ACCESSOR = 2;
const WRITABLE = 4;
const ENUMERABLE = 8;
const CONFIGURABLE = 16;

const flagsOf = (property: PropertyDescriptor): number =>
  (hasOwn(property, 'value') ? DATA | (property.writable ? WRITABLE : 0) : ACCESSOR) |
  (property.enumerable ? ENUMERABLE : 0) |
  (property.configurable ? CONFIGURABLE : 0);

/**
 * The properties and the prototype of one object, as they were. Thousands of these are checked after
 * each call, and flat arrays are several times quicker to check than saved descriptors.
 */
export class ObjectRecord {
  /** A plain function or its empty prototype, as most are. A mark on it changes no behaviour. */
  readonly isPlain: boolean;
  readonly #prototype: object | null;
  readonly #keys: Key[];
  readonly #flags: number[] = [];
  /** Each property's value or getter. */
  readonly #values: unknown[] = [];
  readonly #setters: unknown[] = [];
  readonly #isExtensible: boolean;
  readonly #isMethod: boolean;

  constructor(
    readonly target: object,
    private readonly ignored?: Ignored,
  ) {
    const keys = ownKeys(target);
    this.#keys = keys;
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index] as Key;
      const property = ignored?.[key] ? undefined : getOwnPropertyDescriptor(target, key);
      const flags = property ? flagsOf(property) : IGNORED;
      this.#flags[index] = flags;
      this.#values[index] = flags & ACCESSOR ? property?.get : property?.value;
      if (flags & ACCESSOR) this.#setters[index] = property?.set;
    }
    this.#prototype = getPrototypeOf(target);
    this.#isExtensible = isExtensible(target);
    const isFunction = typeof target === 'function';
    this.#isMethod = isFunction && keys.length === 2 && keys[1] === 'name';
    this.isPlain = isFunction
      ? this.#isMethod || (keys.length === 3 && keys[2] === 'prototype')
      : keys.length === 1 && keys[0] === 'constructor' && this.#prototype === OBJECT;
  }

  /** Visits the prototype and the value of each property that is not a getter. */
  forEachReference(visit: (value: unknown) => void): void {
    visit(this.#prototype);
    for (let index = 0; index < this.#flags.length; index++)
      if ((this.#flags[index] as number) & DATA) visit(this.#values[index]);
  }

  isIntact(): boolean {
    const { target } = this;
    const keys = this.#keys;
    const present = ownKeys(target);
    if (present.length !== keys.length) return false;
    // Most objects are methods, whose name and length cannot be assigned to.
    if (this.#isMethod) return get(target, 'name') === this.#values[1];
    for (let index = 0; index < keys.length; index++)
      if (present[index] !== keys[index] || !this.#isSameAt(index)) return false;
    return (
      getPrototypeOf(target) === this.#prototype && isExtensible(target) === this.#isExtensible
    );
  }

  /** Returns a function that makes the changes again, or undefined if they cannot be undone. */
  restore(): (() => void) | undefined {
    const { target, ignored } = this;
    const keys = this.#keys;
    const changes: { key: Key; was?: PropertyDescriptor; is?: PropertyDescriptor }[] = [];
    const note = (key: Key, was: PropertyDescriptor | undefined): void => {
      append(changes, { key, was, is: getOwnPropertyDescriptor(target, key) });
    };
    const known: Ignored = { __proto__: null } as never;
    for (let index = 0; index < keys.length; index++) {
      known[keys[index] as Key] = true;
      if (!this.#isSameAt(index)) note(keys[index] as Key, this.#propertyAt(index));
    }
    const present = ownKeys(target);
    for (let index = 0; index < present.length; index++) {
      const key = present[index] as Key;
      if (!known[key] && !ignored?.[key]) note(key, undefined);
    }
    const become = (state: 'was' | 'is', prototype: object | null): boolean => {
      let isDone = setPrototypeOf(target, prototype);
      for (let index = 0; index < changes.length; index++) {
        const { key, [state]: property } = changes[index] as (typeof changes)[number];
        if (property) setPrototypeOf(property, null);
        const isSet = property
          ? defineProperty(target, key, property)
          : deleteProperty(target, key);
        isDone &&= isSet;
      }
      return isDone;
    };
    const prototype = getPrototypeOf(target);
    const redo = (): void => void become('is', prototype);
    if (become('was', this.#prototype) && isExtensible(target) === this.#isExtensible) return redo;
    redo();
    return undefined;
  }

  #isSameAt(index: number): boolean {
    const flags = this.#flags[index] as number;
    if (flags === IGNORED) return true;
    const found = getOwnPropertyDescriptor(this.target, this.#keys[index] as Key);
    if (found === undefined || flagsOf(found) !== flags) return false;
    return flags & DATA
      ? is(found.value, this.#values[index])
      : found.get === this.#values[index] && found.set === this.#setters[index];
  }

  #propertyAt(index: number): PropertyDescriptor {
    const flags = this.#flags[index] as number;
    const value = this.#values[index];
    const common = { enumerable: !!(flags & ENUMERABLE), configurable: !!(flags & CONFIGURABLE) };
    return flags & DATA
      ? { ...common, value, writable: !!(flags & WRITABLE) }
      : ({ ...common, get: value, set: this.#setters[index] } as PropertyDescriptor);
  }
}
