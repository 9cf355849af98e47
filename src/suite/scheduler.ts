import { Descriptors } from '../core/process/descriptors';

/** What a script with a program or two takes, and as much again for the eldest to draw on. */
const DESCRIPTORS_PER_TASK = 16;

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
  #most: number | undefined;

  constructor(private readonly concurrency: number) {}

  /** A task that only tidies up from some point on can `makeRoom` for the next one then. */
  async run<T>(alone: boolean, task: (makeRoom: () => void) => Promise<T>): Promise<T> {
    await new Promise<void>((admit) => {
      this.#waiting.push({ alone, admit });
      this.#admitNext();
    });
    let hasLeft = false;
    const leave = (): void => {
      if (hasLeft) return;
      hasLeft = true;
      this.#running--;
      this.#isExclusive = false;
      this.#admitNext();
    };
    try {
      // Whoever asks for one at a time must not see even that overlap.
      return await task(alone || this.concurrency === 1 ? () => {} : leave);
    } finally {
      leave();
    }
  }

  /** A task that waits here for descriptors does not use up its time limit, as it would later. */
  get #isFull(): boolean {
    this.#most ??= Math.min(this.concurrency, new Descriptors().spare / DESCRIPTORS_PER_TASK - 1);
    return this.#running >= this.#most;
  }

  #admitNext(): void {
    for (let next = this.#waiting[this.#admitted]; next; next = this.#waiting[this.#admitted]) {
      if (this.#running > 0 && (this.#isExclusive || next.alone || this.#isFull)) return;
      this.#admitted++;
      this.#running++;
      this.#isExclusive = next.alone;
      next.admit();
    }
  }
}
