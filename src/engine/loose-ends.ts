interface Entry {
  readonly settled: Promise<{ reason: unknown } | undefined>;
  observed: boolean;
}

/** Promises handed to a command, so that one it forgot to await cannot lose its failure. */
export class LooseEnds {
  #entries: Entry[] = [];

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
    return Object.defineProperties(work, {
      // `await` calls `then` only on a promise whose constructor is not Promise itself.
      constructor: { value: undefined },
      // biome-ignore lint/suspicious/noThenProperty: it is a promise
      then: {
        value: (...handlers: Parameters<Promise<T>['then']>) => {
          entry.observed = true;
          return this.track(then(...handlers));
        },
      },
    });
  }

  /** Waits for them all, and throws the first failure that nobody looked at. */
  async settle(): Promise<void> {
    const failures: (Entry & { reason: unknown })[] = [];
    for (let entry = this.#entries.shift(); entry; entry = this.#entries.shift()) {
      const failure = await entry.settled;
      if (failure) failures.push(Object.assign(entry, failure));
    }
    const lost = failures.find((failure) => !failure.observed);
    if (lost) throw lost.reason;
  }

  forget(): void {
    this.#entries = [];
  }
}
