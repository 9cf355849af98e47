const HOLD_MS = 20;

/** Joins writes that come close together, since waking a pipe's reader costs more than a short script. */
export class Batch {
  #held = '';
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly write: (text: string) => void) {}

  writeSoon(text: string): void {
    this.#held += text;
    this.#timer ??= setTimeout(() => this.writeNow(''), HOLD_MS);
  }

  writeNow(text: string): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const all = this.#held + text;
    this.#held = '';
    this.write(all);
  }
}
