import type { Internal } from '../node-internals';

/** Node's implementation of `fetch`, `Headers`, `WebSocket` and the like. */
export const UNDICI = 'internal/deps/undici/undici';

/** Node keeps these in variables of its own. */
const KEPT_FUNCTIONS: readonly unknown[] = ['fetch', 'createFastMessageEvent'];

/**
 * Undici holds connections, timers and a global dispatcher, so each call that uses it gets a new
 * copy, as it does of the program's own modules.
 */
export class Undici {
  /** Stands for the running call's copy, which it loads on first use. */
  readonly exports: object;
  #copy: Internal;

  constructor(load: () => object) {
    const exported = (key: string | symbol): Internal => {
      this.#copy ??= load();
      return this.#copy[key];
    };
    const get = (_: object, key: string | symbol): unknown =>
      KEPT_FUNCTIONS.includes(key) ? (...args: unknown[]) => exported(key)(...args) : exported(key);
    this.exports = new Proxy({}, { get });
  }

  forget(): void {
    this.#copy = undefined;
  }
}
