interface Waiter {
  readonly alone: boolean;
  readonly admit: () => void;
}

/** Runs tasks in the order of their arrival: some at once, or one alone. */
export class Scheduler {
  readonly #waiting: Waiter[] = [];
  #admitted = 0;
  #running = 0;
  #isExclusive = false;

  constructor(private readonly concurrency: number) {}

  async run<T>(alone: boolean, task: () => Promise<T>): Promise<T> {
    await new Promise<void>((admit) => {
      this.#waiting.push({ alone, admit });
      this.#admitNext();
    });
    try {
      return await task();
    } finally {
      this.#running--;
      this.#isExclusive = false;
      this.#admitNext();
    }
  }

  #admitNext(): void {
    for (let next = this.#waiting[this.#admitted]; next; next = this.#waiting[this.#admitted]) {
      const room = next.alone ? 1 : this.concurrency;
      if (this.#isExclusive || this.#running >= room) return;
      this.#admitted++;
      this.#running++;
      this.#isExclusive = next.alone;
      next.admit();
    }
  }
}
