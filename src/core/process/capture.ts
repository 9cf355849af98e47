import { EMPTY } from '../../util/bytes';

/** Follows one stream of output as it comes. */
export interface Tap {
  /** Returns what of the chunk counts as output. It must copy whatever it keeps. */
  write(chunk: Buffer): Buffer;
  /** Not called for every process that is killed. */
  end(): void;
}

// Memory that is never written to costs nothing, and a copy costs much, so large output grows in leaps.
const LARGE = 2 ** 20;
const LEAP = 16;
const MOST_SPARE = 2 ** 28;

/** What a process has written to one stream, up to a limit. */
export class Capture {
  #store = EMPTY;
  #size = 0;
  #accepting = true;
  #tap: Tap | undefined;
  #wake: (() => void) | undefined;
  #grown: Promise<void> | undefined;

  constructor(
    private readonly limit: number,
    private readonly onOverflow: () => void,
  ) {}

  get size(): number {
    return this.#size;
  }

  get isOpen(): boolean {
    return this.#accepting;
  }

  /** Sends all output through the tap, that which has already come too. */
  attach(tap: Tap | undefined): void {
    if (!tap || !this.#accepting) return;
    this.#tap = tap;
    if (this.#size > 0) this.append(this.take());
  }

  /** Copies the output, so the caller may reuse it. */
  append(output: Buffer): void {
    if (!this.#accepting) return;
    const chunk = this.#tap?.write(output) ?? output;
    const kept = chunk.subarray(0, this.limit - this.#size);
    this.#reserve(this.#size + kept.length);
    this.#size += kept.copy(this.#store, this.#size);
    this.#wake?.();
    this.#grown = undefined;
    if (kept.length === chunk.length) return;
    this.#accepting = false;
    this.onOverflow();
  }

  /** Drops whatever comes later, which must still be read so that its writer is not blocked. */
  seal(): void {
    this.#tap?.end();
    this.#accepting = false;
  }

  bytes(): Buffer {
    return this.#store.subarray(0, this.#size);
  }

  /** Hands over what has come so far, which then no longer counts towards the limit. */
  take(): Buffer {
    const taken = this.bytes();
    this.#store = EMPTY;
    this.#size = 0;
    return taken;
  }

  /** Resolves at the next output. */
  grown(): Promise<void> {
    this.#grown ??= new Promise((resolve) => {
      this.#wake = resolve;
    });
    return this.#grown;
  }

  #reserve(size: number): void {
    if (size <= this.#store.length) return;
    const spare = size < LARGE ? this.#size : Math.min(size * (LEAP - 1), MOST_SPARE);
    const store = Buffer.allocUnsafe(Math.min(size + spare, this.limit));
    this.#store.copy(store, 0, 0, this.#size);
    this.#store = store;
  }
}
