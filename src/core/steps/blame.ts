import type { AsyncLocalStorage } from 'node:async_hooks';

/** The line from which a project's code was called. */
export interface Caller {
  readonly script: object;
  readonly line: number;
  /** Fails its script, whether or not that has ended. */
  fail(thrown: unknown): void;
}

/** Follows a project's code through its timers and promises, back to the line that started it. */
export class Blame {
  #storage: AsyncLocalStorage<Caller> | undefined;

  get caller(): Caller | undefined {
    return this.#storage?.getStore();
  }

  call<T>(caller: Caller, code: () => T): T {
    // Made on first use, since from then on it slows down every promise.
    const hooks = require('node:async_hooks') as typeof import('node:async_hooks');
    this.#storage ??= new hooks.AsyncLocalStorage();
    return this.#storage.run(caller, code);
  }

  close(): void {
    this.#storage?.disable();
  }
}
