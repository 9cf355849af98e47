// A maximum matching between expected lines and lines of output.
import type { Work } from './pace';

/** Expected lines that are all the same. */
export interface Kind {
  readonly count: number;
  /** Every line that may fit, and some that do not. */
  readonly candidates: readonly number[];
  fits(line: number): boolean;
}

/** By the index of a line of output, the kind that took it. */
export type Owners = (Kind | undefined)[];

export class Pairing {
  readonly owners: Owners = [];
  readonly #fitting = new Map<Kind, number[]>();
  /** Kinds from which no free line can be reached, now or ever. */
  readonly #stuck = new Set<Kind>();

  constructor(private readonly needsPause: () => boolean) {}

  *pair(kinds: readonly Kind[]): Work<void> {
    const wanting: Kind[] = [];
    // The choosiest go first, which leaves few to be moved.
    for (const kind of kinds.toSorted((a, b) => a.candidates.length - b.candidates.length)) {
      let left = kind.count;
      for (const line of kind.candidates) {
        if (left === 0) break;
        if (this.needsPause()) yield;
        if (this.owners[line] || !kind.fits(line)) continue;
        this.owners[line] = kind;
        left--;
      }
      for (; left > 0; left--) wanting.push(kind);
    }
    for (const kind of wanting) if (!this.#stuck.has(kind)) yield* this.#makeRoom(kind);
  }

  /** Finds a chain of kinds that can each give up a line for another, and ends at a free one. */
  *#makeRoom(start: Kind): Work<void> {
    const askedBy = new Map<Kind, readonly [Kind, number] | undefined>([[start, undefined]]);
    for (const kind of askedBy.keys()) {
      for (const line of yield* this.#linesFor(kind)) {
        if (this.needsPause()) yield;
        const owner = this.owners[line];
        if (owner && !askedBy.has(owner) && !this.#stuck.has(owner))
          askedBy.set(owner, [kind, line]);
        if (owner) continue;
        let move: readonly [Kind, number] | undefined = [kind, line];
        for (; move; move = askedBy.get(move[0])) this.owners[move[1]] = move[0];
        return;
      }
    }
    for (const kind of askedBy.keys()) this.#stuck.add(kind);
  }

  *#linesFor(kind: Kind): Work<number[]> {
    const known = this.#fitting.get(kind);
    if (known) return known;
    const lines: number[] = [];
    for (const line of kind.candidates) {
      if (kind.fits(line)) lines.push(line);
      if (this.needsPause()) yield;
    }
    this.#fitting.set(kind, lines);
    return lines;
  }
}
