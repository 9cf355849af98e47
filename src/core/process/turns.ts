import { delay } from '../../util/clock';
import type { Descriptors } from './descriptors';

/** The most descriptors that starting one process takes, with a terminal or a new batch of pipes. */
const TO_START = 16;
const RECHECK_MS = 10;

/**
 * Makes scripts wait to start a process while descriptors are short. Scripts that hold jobs could
 * wait for each other for ever, so half is kept for the eldest, which can then finish.
 */
export class Turns {
  /** The eldest comes first. */
  readonly #scripts = new Set<object>();
  readonly #waiting = new Set<object>();
  readonly #reserve: number;
  #starting = 0;

  constructor(private readonly descriptors: Pick<Descriptors, 'spare'>) {
    this.#reserve = descriptors.spare / 2;
  }

  /** Calls `start` when there is room, or when waiting can make none. */
  async take<T>(script: object, start: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    this.#scripts.add(script);
    try {
      while (this.#mustWait(script)) {
        this.#waiting.add(script);
        await delay(RECHECK_MS, signal);
      }
    } finally {
      this.#waiting.delete(script);
    }
    this.#starting++;
    try {
      return await start();
    } finally {
      this.#starting--;
    }
  }

  leave(script: object): void {
    this.#scripts.delete(script);
  }

  #mustWait(script: object): boolean {
    if (this.#reserve === Number.POSITIVE_INFINITY || !this.#scripts.has(script)) return false;
    const left = this.descriptors.spare - (this.#starting + 1) * TO_START;
    const [eldest, ...others] = this.#scripts;
    if (script !== eldest) return left < this.#reserve;
    return left < 0 && others.some((other) => !this.#waiting.has(other));
  }
}
