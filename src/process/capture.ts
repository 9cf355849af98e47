import { EMPTY } from '../text/bytes';

/** What a process has written to one stream, up to a limit. */
export class Capture {
  #chunks: Buffer[] = [];
  #size = 0;
  #accepting = true;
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

  append(chunk: Buffer): void {
    if (!this.#accepting) return;
    const kept = chunk.subarray(0, this.limit - this.#size);
    this.#chunks.push(kept);
    this.#size += kept.length;
    this.#wake?.();
    this.#grown = undefined;
    if (kept.length === chunk.length) return;
    this.#accepting = false;
    this.onOverflow();
  }

  /** Drops whatever comes later, which must still be read so that its writer is not blocked. */
  seal(): void {
    this.#accepting = false;
  }

  bytes(): Buffer {
    if (this.#chunks.length > 1) this.#chunks = [Buffer.concat(this.#chunks)];
    return this.#chunks[0] ?? EMPTY;
  }

  /** Hands over what has come so far, which then no longer counts towards the limit. */
  take(): Buffer {
    const taken = this.bytes();
    this.#chunks = [];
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
}
