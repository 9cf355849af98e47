import fs from 'node:fs';
import { delay } from '../../util/clock';
import { errorCode, errorMessage } from '../../util/errors';

/** With a limit this high, something else runs out first. */
const AMPLE = 32_768;
/** For each so many to spare, a count is good for one more question. */
const FAR_FROM_LIMIT = 512;

/** The soft limit in the text of Linux's /proc/self/limits. */
export function parseLimit(limits: string): number {
  const limit = Number(/^Max open files +(\d+)/m.exec(limits)?.[1]);
  return limit < AMPLE ? limit : Number.POSITIVE_INFINITY;
}

function readLimit(): number {
  try {
    return parseLimit(fs.readFileSync('/proc/self/limits', 'latin1'));
  } catch {
    // Only Linux tells cheaply. On macOS, Node raises the limit to many thousands as it starts.
    return Number.POSITIVE_INFINITY;
  }
}

/**
 * How many more files this process may open. They are counted, since other suites,
 * other threads and the project's own code draw on the same limit.
 */
export class Descriptors {
  readonly #limit = readLimit();
  #counted = this.#limit;
  #goodFor = 0;

  get spare(): number {
    if (this.#limit === Number.POSITIVE_INFINITY || this.#goodFor-- > 0) return this.#counted;
    this.#counted = this.#count();
    this.#goodFor = Math.floor(this.#counted / FAR_FROM_LIMIT);
    return this.#counted;
  }

  #count(): number {
    try {
      // Since Linux 6.2 the size is the count.
      const open = fs.statSync('/proc/self/fd').size || fs.readdirSync('/proc/self/fd').length;
      return this.#limit - open;
    } catch {
      return 0;
    }
  }
}

/** The most descriptors that starting one process takes, with a terminal or a new batch of pipes. */
const TO_START = 16;
const RECHECK_MS = 10;

/**
 * Makes scripts wait to start a process while descriptors are short. Scripts that hold jobs could
 * wait for each other for ever, so half is kept for the oldest, which can then finish.
 */
export class StartQueue {
  /** The oldest comes first. */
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
    const [oldest, ...others] = this.#scripts;
    if (script !== oldest) return left < this.#reserve;
    return left < 0 && others.some((other) => !this.#waiting.has(other));
  }
}

/** The system was out of descriptors, processes or memory, which says nothing about a program. */
export function isShortage(error: unknown): boolean {
  return /^E(?:MFILE|NFILE|AGAIN|NOMEM)$/.test(errorCode(error) ?? '');
}

/** Whether a failure to start is the program's own, which is the only kind that `!` may accept. */
export function isProgramsFailure(error: unknown): boolean {
  return /^(?:fork\/exec|chdir) /.test(errorMessage(error)) && !isShortage(error);
}
