import { nextTurn } from '../../util/clock';

interface Entry {
  readonly settled: Promise<{ reason: unknown } | undefined>;
  observed: boolean;
}

/** Promises handed to a command, so that one it forgot to await cannot lose its failure. */
export class Unawaited {
  #entries: Entry[] = [];
  #isSettling = false;

  get isEmpty(): boolean {
    return this.#entries.length === 0;
  }

  track<T>(work: Promise<T>): Promise<T> {
    const settled = work.then(
      () => undefined,
      (reason: unknown) => ({ reason }),
    );
    const entry: Entry = { settled, observed: false };
    this.#entries.push(entry);
    const then = work.then.bind(work);
    const observe = (): Promise<T> => {
      entry.observed = true;
      return then();
    };
    const observedThen: Promise<T>['then'] = (onFulfilled, onRejected) => {
      if (!onRejected || !isBuiltIn(onRejected))
        return this.track(observe().then(onFulfilled, onRejected));
      // An `await` in a function that the command did not wait for would pass the failure on to
      // a promise that nobody holds, which ends the host.
      return observe().then(onFulfilled, (reason) => {
        entry.observed = !this.#isSettling;
        return entry.observed ? onRejected(reason) : new Promise<never>(() => {});
      });
    };
    return Object.defineProperties(work, {
      // `await` calls `then` only on a promise whose constructor is not Promise itself.
      constructor: { value: undefined },
      // biome-ignore lint/suspicious/noThenProperty: it is a promise
      then: { value: observedThen },
      finally: { value: (action?: () => void) => this.track(observe().finally(action)) },
    });
  }

  /** Waits for them all, and throws the first failure that nobody looked at. */
  async settle(): Promise<void> {
    this.#isSettling = true;
    const failures: (Entry & { reason: unknown })[] = [];
    for (let entry = this.#entries.shift(); entry; entry = this.#entries.shift()) {
      const failure = await entry.settled;
      if (failure) failures.push(Object.assign(entry, failure));
    }
    // The last failure must first reach whoever awaits it.
    await nextTurn();
    const lost = failures.find((failure) => !failure.observed);
    if (lost) throw lost.reason;
  }

  forget(): void {
    this.#entries = [];
    this.#isSettling = false;
  }
}

/** The handlers that `await` and `Promise.all` pass are V8's own. */
const isBuiltIn = (handler: object): boolean =>
  Reflect.get(handler, 'name') === '' && String(handler).includes('[native code]');
