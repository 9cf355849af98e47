import fs from 'node:fs';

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
