import { isProxy } from 'node:util/types';
import type { Internal } from '../node-internals';
import { callSites } from '../stack';
import { append, ObjectRecord } from './object-record';
import { isObject, type SharedObjects } from './shared-objects';

const { apply, construct, getOwnPropertyDescriptor, getPrototypeOf, isExtensible } = Reflect;
const { ownKeys, setPrototypeOf } = Reflect;

/** Modules whose objects no program is given. */
const PRIVATE_MODULE = /^internal\/(?:modules|bootstrap|per_context|deps)/;

/** By module, instances of the classes that not even Node's private modules export. */
const SAMPLES = new Map<string, (exports: Internal) => unknown>([
  ['internal/util', ({ lazyDOMException }) => lazyDOMException('', 'Error')],
  ['internal/fs/utils', ({ getStatFsFromBinding }) => getStatFsFromBinding([])],
  ['internal/url', ({ URLSearchParams }) => new URLSearchParams().keys()],
  ['internal/webstreams/readablestream', ({ ReadableStream }) => new ReadableStream().values()],
]);

/**
 * The classes that Node does not export, which a program reaches from their instances.
 * A change to one is only noticed, not undone: it may be Node's own, and is too rare to cost much.
 * Native handles are left out, since Node 20 reads stray memory when their prototypes are described.
 */
export class HiddenClasses {
  readonly #seen = new WeakSet<object>();
  readonly #records: ObjectRecord[] = [];

  constructor(private readonly shared: SharedObjects) {}

  /** Call as soon as it has loaded, before a program can have changed anything. */
  addModule(id: string, exports: Internal): void {
    if (!id.startsWith('internal/') || PRIVATE_MODULE.test(id) || !isObject(exports)) return;
    this.#addClass(exports);
    for (const key of ownKeys(exports)) this.#addClass(valueAt(exports, key));
    if (id === 'internal/errors') this.#addOnFirstUse(Object.values((exports as Internal).codes));
    try {
      this.#addClassOf(SAMPLES.get(id)?.(exports));
    } catch {
      // Another Node may name things otherwise, which must not fail the program's `require`.
    }
  }

  addGlobals(): void {
    const { Iterator } = globalThis as Internal;
    const iterators = [Iterator?.from({ next() {} }), Iterator?.from([]).drop(0)];
    for (const sample of [process.env, callSites()[0], ...iterators]) this.#addClassOf(sample);
  }

  /** Waits for a program's segmenter, since making one takes as long as several calls. */
  watchSegments(): void {
    const segmenter = (globalThis as Internal).Intl?.Segmenter?.prototype;
    if (!segmenter) return;
    let isKnown = false;
    segmenter.segment = new Proxy(segmenter.segment, {
      apply: (...call) => {
        const segments: Internal = apply(...call);
        if (isKnown) return segments;
        isKnown = true;
        this.#addClassOf(segments);
        this.#addClassOf(segments[Symbol.iterator]());
        return segments;
      },
    });
  }

  areIntact(): boolean {
    return this.#records.every((record) => record.isIntact());
  }

  /**
   * Each of Node's hundreds of error codes has a class, too many to check after every call.
   * Their `super()` tells which are in use, and V8 leaves its frames out of the error's stack.
   */
  #addOnFirstUse(classes: readonly object[]): void {
    const handler: ProxyHandler<Internal> = {
      construct: (base, args, made) => {
        this.#addChain(made.prototype);
        return construct(base, args, made);
      },
    };
    setPrototypeOf(handler, null);
    const watched = new Map<unknown, object>();
    for (const errorClass of classes) {
      const base = getPrototypeOf(errorClass);
      if (base === Function.prototype) continue;
      if (!watched.has(base)) watched.set(base, new Proxy(base, handler));
      setPrototypeOf(errorClass, watched.get(base) as object);
    }
  }

  #addClassOf(instance: unknown): void {
    if (isObject(instance)) this.#addChain(getPrototypeOf(instance));
  }

  #addClass(value: unknown): void {
    const prototype = typeof value === 'function' && valueAt(value, 'prototype');
    if (!isObject(prototype)) return;
    // Every `function` has a prototype, though few have instances.
    const isEmpty = getPrototypeOf(prototype) === Object.prototype && ownKeys(prototype).length < 2;
    if (!isEmpty) this.#addChain(prototype);
  }

  #addChain(first: object | null): void {
    for (let prototype = first; this.#add(prototype); prototype = getPrototypeOf(prototype))
      this.#add(valueAt(prototype, 'constructor'));
  }

  #add(value: unknown): value is object {
    if (!isObject(value) || this.#seen.has(value) || this.shared.has(value)) return false;
    this.#seen.add(value);
    if (isProxy(value) || !isExtensible(value)) return false;
    append(this.#records, new ObjectRecord(value));
    return true;
  }
}

/** Calls no getter, which might load a module or warn. */
const valueAt = (holder: object, key: string | symbol): unknown =>
  getOwnPropertyDescriptor(holder, key)?.value;
