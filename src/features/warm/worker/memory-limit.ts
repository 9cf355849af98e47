import { hasClosedStream } from './open-files';

const LEAST_BYTES = 400 * 2 ** 20;
const TIMES_FIRST_CALL = 2.5;

// Taken now, since a program may patch them.
const { max } = Math;
const residentBytes = process.memoryUsage.rss;

/** Tells, at the end of each call, whether a worker has grown past both limits. */
export class MemoryLimit {
  #bytes: number | undefined;
  #calls = 0;

  /** Measuring takes a good part of a very short call. */
  constructor(private readonly callsBetweenChecks: number) {}

  isPassed(): boolean {
    if (this.#calls++ % this.callsBetweenChecks !== 0) return false;
    // Measuring opens a file, and libuv aborts if that gets a descriptor below 3.
    if (hasClosedStream()) return false;
    const size = residentBytes();
    this.#bytes ??= max(LEAST_BYTES, size * TIMES_FIRST_CALL);
    return size > this.#bytes;
  }
}
