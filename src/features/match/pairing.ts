// A maximum matching between expected lines and lines of output.
import type { Pausable } from './pausable';

/** Expected lines that are all the same. */
export interface LineGroup {
  readonly count: number;
  /** Every line that may fit, and some that do not. */
  readonly candidates: readonly number[];
  fits(line: number): boolean;
}

export class Pairing {
  /** By the index of a line of output, the group that took it. */
  readonly owners: (LineGroup | undefined)[] = [];
  readonly #fitting = new Map<LineGroup, number[]>();
  /** Groups from which no free line can be reached, now or ever. */
  readonly #stuck = new Set<LineGroup>();

  constructor(private readonly needsPause: () => boolean) {}

  *pair(groups: readonly LineGroup[]): Pausable<void> {
    const wanting: LineGroup[] = [];
    // Groups with the fewest candidates go first, so that few lines have to be reassigned.
    for (const group of groups.toSorted((a, b) => a.candidates.length - b.candidates.length)) {
      let left = group.count;
      for (const line of group.candidates) {
        if (left === 0) break;
        if (this.needsPause()) yield;
        if (this.owners[line] || !group.fits(line)) continue;
        this.owners[line] = group;
        left--;
      }
      for (; left > 0; left--) wanting.push(group);
    }
    for (const group of wanting) if (!this.#stuck.has(group)) yield* this.#makeRoom(group);
  }

  /** Finds an augmenting path: groups that each trade a line for another, the last for a free one. */
  *#makeRoom(start: LineGroup): Pausable<void> {
    const askedBy = new Map<LineGroup, readonly [LineGroup, number] | undefined>([
      [start, undefined],
    ]);
    for (const group of askedBy.keys()) {
      for (const line of yield* this.#linesFor(group)) {
        if (this.needsPause()) yield;
        const owner = this.owners[line];
        if (owner && !askedBy.has(owner) && !this.#stuck.has(owner))
          askedBy.set(owner, [group, line]);
        if (owner) continue;
        let move: readonly [LineGroup, number] | undefined = [group, line];
        for (; move; move = askedBy.get(move[0])) this.owners[move[1]] = move[0];
        return;
      }
    }
    for (const group of askedBy.keys()) this.#stuck.add(group);
  }

  *#linesFor(group: LineGroup): Pausable<number[]> {
    const known = this.#fitting.get(group);
    if (known) return known;
    const lines: number[] = [];
    for (const line of group.candidates) {
      if (group.fits(line)) lines.push(line);
      if (this.needsPause()) yield;
    }
    this.#fitting.set(group, lines);
    return lines;
  }
}
