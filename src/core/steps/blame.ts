import type { AsyncLocalStorage } from 'node:async_hooks';
import { nextTurn, setImmediate } from '../../util/clock';
import { realGlobal } from '../../util/host';
import { Fatal, Skip } from '../errors';

/** The line from which a project's code was called. */
export interface CallSite {
  readonly script: { readonly name: string };
  readonly line: number;
  /** Fails its script, whether or not that has ended. */
  fail(thrown: unknown): void;
}

/** Follows a project's code through its timers and promises, back to the line that started it. */
export class Blame {
  #storage: AsyncLocalStorage<CallSite> | undefined;

  get callSite(): CallSite | undefined {
    return this.#storage?.getStore();
  }

  call<T>(callSite: CallSite, code: () => T): T {
    // Made on first use, since from then on it slows down every promise.
    const hooks = require('node:async_hooks') as typeof import('node:async_hooks');
    this.#storage ??= new hooks.AsyncLocalStorage();
    return this.#storage.run(callSite, code);
  }

  close(): void {
    this.#storage?.disable();
  }
}

/** What `ts.fatal` and `ts.skip` throw. They have had their effect by then. */
export const isVerdict = (thrown: unknown): boolean =>
  thrown instanceof Fatal || thrown instanceof Skip;

/**
 * Call just before throwing a verdict. From a timer or an event handler it would be uncaught, and
 * would end the process or be blamed on whichever test the runner takes for the current one.
 */
export function catchStrayVerdict(): void {
  const real = realGlobal('process');
  const release = (): void => real.setUncaughtExceptionCaptureCallback(null);
  try {
    // Unlike a listener, this comes in place of the runner's own.
    real.setUncaughtExceptionCaptureCallback((error) => {
      if (isVerdict(error)) return;
      release();
      setImmediate(() => {
        throw error;
      });
    });
  } catch {
    // Another verdict of this turn has set it, or the program itself, or the runtime lacks it.
    return;
  }
  void nextTurn().then(release);
}
