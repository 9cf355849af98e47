// An alignment keeps the order of the lines. This finds those that have moved, changed or not.
import type { Captures, Matcher } from '../matcher';
import type { Lines } from '../output-lines';
import type { Pausable } from '../pausable';
import type { Template } from '../template';
import type { Pair } from './align';
import { hasAllWords, hasWildcard, isCheck, resembles } from './resemblance';
import { findChanged, findMatches, mostSearches } from './search';

export interface Layout {
  readonly wanted: readonly Template[];
  readonly lines: Lines;
  readonly matcher: Matcher;
  readonly captures: Captures;
}

export interface Placed extends Pair {
  /** In place of `want`: the expected line, or the gap, of which this is a copy in a new place. */
  readonly from?: number;
  /** A gap that is no longer needed. */
  readonly isSpare?: boolean;
}

/** Up to so many new lines between two that stood together are written out. More get a gap. */
const MOST_INSERTED = 20;

export function* withMoves(layout: Layout, pairs: readonly Pair[]): Pausable<Placed[]> {
  const moves = new MoveFinder(layout, pairs);
  yield* moves.find();
  return withoutDoubledGaps(layout.wanted, insertMoves(layout, pairs, moves.byLine));
}

class MoveFinder {
  /** By a line of output, the expected line that has moved there. */
  readonly byLine = new Map<number, number>();
  readonly #places = new Map<number, number>();
  /** The expected lines that do not match where they are, with the line that is there. */
  readonly #lost = new Map<number, number | undefined>();
  readonly #taken = new Set<number>();

  constructor(
    private readonly layout: Layout,
    pairs: readonly Pair[],
  ) {
    for (const { want, got } of pairs) {
      if (want === undefined || this.#template(want).isGap) continue;
      if (got !== undefined && this.#matches(want, got)) this.#taken.add(got);
      else this.#lost.set(want, got);
    }
  }

  /** The surest signs go first. */
  *find(): Pausable<void> {
    const { wanted, lines } = this.layout;
    const haystack = { ...this.layout, isFree: this.#isFree };
    const checks = (): number[] =>
      [...this.#lost.keys()].filter((want) => isCheck(this.#template(want)));
    const matches = yield* findMatches(haystack, checks().map(this.#template));
    for (const isSure of [true, false]) {
      for (const want of checks()) {
        const found = matches.get(this.#template(want).source) ?? [];
        if (!this.#lost.has(want) || (isSure && found.length > 1)) continue;
        while (found.length > 0 && !this.#isFree(found[0] as number)) found.shift();
        if (found[0] !== undefined) this.#move(want, found[0], this.#matches);
      }
      yield;
    }

    this.#settle(this.#hasSameWords);
    // With no gap and no wildcard, a line that is dropped and written anew loses nothing.
    const hasGap = wanted.some(({ isGap }) => isGap);
    let searches = mostSearches(lines);
    for (const want of checks().filter((one) => hasGap || hasWildcard(this.#template(one)))) {
      if (!this.#lost.has(want) || searches-- <= 0) continue;
      const got = yield* findChanged(haystack, this.#template(want));
      if (got === this.#lost.get(want)) this.#stay(want);
      else if (got !== undefined) this.#move(want, got, this.#hasSameWords);
    }
    this.#settle(this.#resembles);
  }

  /** Places the lost lines that fit where they are, or beside a line that has moved. */
  #settle(fits: (want: number, got: number) => boolean): void {
    for (const [want, got] of this.#lost)
      if (got !== undefined && this.#isFree(got) && fits(want, got)) this.#stay(want);
    for (const [want, got] of [...this.#places]) this.#move(want, got, fits);
  }

  #stay(want: number): void {
    const got = this.#lost.get(want);
    if (got === undefined) return;
    this.#taken.add(got);
    this.#lost.delete(want);
  }

  /** Takes along the lost lines on either side, for as long as they fit. */
  #move(want: number, got: number, fits: (want: number, got: number) => boolean): void {
    const place = (offset: number): void => {
      this.#lost.delete(want + offset);
      this.#taken.add(got + offset);
      this.#places.set(want + offset, got + offset);
      this.byLine.set(got + offset, want + offset);
    };
    const follows = (offset: number): boolean =>
      this.#lost.has(want + offset) &&
      this.#isFree(got + offset) &&
      fits(want + offset, got + offset);
    place(0);
    for (const step of [1, -1])
      for (let offset = step; follows(offset); offset += step) place(offset);
  }

  readonly #template = (want: number): Template => this.layout.wanted[want] as Template;

  readonly #isFree = (got: number): boolean =>
    got >= 0 && got < this.layout.lines.length && !this.#taken.has(got);

  readonly #matches = (want: number, got: number): boolean => {
    const { matcher, captures } = this.layout;
    return !!matcher.line(this.#template(want), this.#line(got), captures);
  };

  readonly #hasSameWords = (want: number, got: number): boolean =>
    this.#matches(want, got) || hasAllWords(this.#template(want), this.#line(got));

  readonly #resembles = (want: number, got: number): boolean =>
    this.#matches(want, got) ||
    (isCheck(this.#template(want)) && resembles(this.#template(want), this.#line(got)));

  #line(got: number): string {
    return this.layout.lines.at(got) as string;
  }
}

/** A line that has moved into a gap splits it. */
function insertMoves(
  { wanted, lines }: Layout,
  pairs: readonly Pair[],
  byLine: ReadonlyMap<number, number>,
): Placed[] {
  const targets = [...byLine.keys()].sort((a, b) => b - a);
  const placed: Placed[] = [];
  let gap: number | undefined;
  /** The first line of output that nothing stands for yet. */
  let next = 0;
  const fillGapUpTo = (end: number): void => {
    let previous: number | undefined;
    while ((targets.at(-1) ?? end) < end) {
      const got = targets.pop() as number;
      const from = byLine.get(got) as number;
      if (gap === undefined) continue;
      if (previous === from - 1 && got - next <= MOST_INSERTED)
        while (next < got) placed.push({ got: next++ });
      if (previous !== undefined && next < got) placed.push({ from: gap });
      placed.push({ from, got });
      [previous, next] = [from, got + 1];
    }
    // Lines that stood between two gaps stay so.
    if (previous !== undefined && (next < end || wanted[previous + 1]?.isGap))
      placed.push({ from: gap });
    gap = undefined;
  };
  for (const pair of pairs) {
    const { want, got } = pair;
    if (got === undefined) {
      if (wanted[want as number]?.isGap) gap = want;
      placed.push(pair);
      continue;
    }
    fillGapUpTo(got);
    next = got + 1;
    if (targets.at(-1) !== got) placed.push(pair);
    else {
      if (want !== undefined) placed.push({ want });
      placed.push({ from: byLine.get(targets.pop() as number), got });
    }
  }
  fillGapUpTo(lines.length);
  return placed;
}

/** Where all lines between two gaps have gone, the second gap goes too. */
function withoutDoubledGaps(wanted: readonly Template[], placed: readonly Placed[]): Placed[] {
  let above: number | undefined;
  return placed.map((pair) => {
    const gap = pair.want ?? pair.from ?? -1;
    if (pair.got !== undefined) above = undefined;
    if (!wanted[gap]?.isGap) return pair;
    const isSpare =
      above !== undefined && above !== gap - 1 && wanted[above]?.source === wanted[gap]?.source;
    above = gap;
    return { ...pair, isSpare };
  });
}
