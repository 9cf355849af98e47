// Lines up expected lines with lines of output that they do not all match, for diffs and updates.

import { commonRuns } from '../../../core/diff/common-runs';
import type { Revision } from '../line-edits';
import { type Pausable, runToEnd } from '../pausable';

/** An expected line and the output line that it is about, by index. A gap has no `got`. */
export interface Pair {
  readonly want?: number;
  readonly got?: number;
}

export interface Sides {
  readonly wanted: readonly { readonly source: string; readonly isGap: boolean }[];
  readonly lines: readonly string[];
  matches(want: number, got: number): boolean;
  /** A line of output that an expected one may be about, to find the way in long texts. */
  likelyLine?(want: number): string | undefined;
  /** Its gaps stand for a few lines each. */
  readonly hasShortGaps?: boolean;
  needsPause?(): boolean;
}

/** Expected lines `want..wantEnd`, and output lines `got..gotEnd`. */
interface Stretch {
  readonly want: number;
  readonly wantEnd: number;
  readonly got: number;
  readonly gotEnd: number;
}

// A match outweighs the rest, but where there are gaps it is not worth writing out hundreds of lines
// to reach one. Then a changed line is better replaced than left to a gap.
const SCORE = { match: 1e6, matchAmongGaps: 200, change: 1, likeness: 8, extra: -1 };
const MOVE = { pair: 0, missing: 1, extra: 2, intoGap: 3 };
const COMPARED_CHARACTERS = 40;
const MOST_CELLS = 2 ** 22;
const WINDOW = 128;

const cells = ({ want, wantEnd, got, gotEnd }: Stretch): number =>
  (wantEnd - want + 1) * (gotEnd - got + 1);

/** The pairing of a stretch with the best score, by dynamic programming. */
function* bestPairs(
  { wanted, lines, matches, needsPause }: Sides,
  stretch: Stretch,
): Pausable<Pair[]> {
  const { want, wantEnd, got, gotEnd } = stretch;
  const width = gotEnd - got + 1;
  const hasGap = wanted.slice(want, wantEnd).some(({ isGap }) => isGap);
  const forMatch = hasGap ? SCORE.matchAmongGaps : SCORE.match;
  const moves = new Uint8Array(cells(stretch)).fill(MOVE.extra);
  // From the end backwards: `below` scores what is left after the current expected line.
  let below = Float64Array.from({ length: width }, (_, j) => (width - 1 - j) * SCORE.extra);
  for (let i = wantEnd - 1; i >= want; i--) {
    const { source, isGap } = wanted[i] as Sides['wanted'][number];
    const row = new Float64Array(width);
    for (let j = width - 1; j >= 0; j--) {
      let [best, move] = [below[j] as number, MOVE.missing];
      const line = j < width - 1 ? lines[got + j] : undefined;
      if (line !== undefined) {
        const skipped = (row[j + 1] as number) + (isGap ? 0 : SCORE.extra);
        if (skipped > best) [best, move] = [skipped, isGap ? MOVE.intoGap : MOVE.extra];
      }
      if (line !== undefined && !isGap) {
        const gain = matches(i, got + j)
          ? forMatch
          : SCORE.change + SCORE.likeness * likeness(source, line);
        const paired = (below[j + 1] as number) + gain;
        if (paired >= best) [best, move] = [paired, MOVE.pair];
      }
      row[j] = best;
      moves[(i - want) * width + j] = move;
      if (needsPause?.()) yield;
    }
    below = row;
  }
  const pairs: Pair[] = [];
  for (let i = want, j = got; i < wantEnd || j < gotEnd; ) {
    const move = moves[(i - want) * width + j - got];
    if (move === MOVE.pair) pairs.push({ want: i++, got: j++ });
    else if (move === MOVE.missing) pairs.push({ want: i++ });
    else if (move === MOVE.extra) pairs.push({ got: j++ });
    else j++;
  }
  return pairs;
}

/** From 0 to 1, by how far the two lines start and end alike. */
function likeness(a: string, b: string): number {
  const most = Math.min(a.length, b.length, COMPARED_CHARACTERS);
  let [head, tail] = [0, 0];
  while (head < most && a[head] === b[head]) head++;
  while (
    tail < Math.min(most, a.length - head, b.length - head) &&
    a[a.length - 1 - tail] === b[b.length - 1 - tail]
  )
    tail++;
  return (head + tail) / Math.min(Math.max(a.length, b.length, 1), 2 * COMPARED_CHARACTERS);
}

/** Pairs the two sides in order, so that most lines match. Lines that a gap covers are left out. */
export const align = (sides: Sides): Pair[] => runToEnd(aligning(sides));

/** The revisions that turn one list of plain lines into another. */
export function exactRevisions(old: readonly string[], lines: readonly string[]): Revision[] {
  const matches = (want: number, got: number): boolean => old[want] === lines[got];
  const wanted = old.map((source) => ({ source, isGap: false }));
  return align({ wanted, lines, matches }).map(({ want, got = -1 }) =>
    want !== undefined && matches(want, got)
      ? { old: want, isKept: true }
      : { old: want, text: lines[got] },
  );
}

export function* aligning(sides: Sides): Pausable<Pair[]> {
  const whole = { want: 0, wantEnd: sides.wanted.length, got: 0, gotEnd: sides.lines.length };
  if (cells(whole) <= MOST_CELLS) return yield* bestPairs(sides, whole);
  // Too large to try everything: split it at runs of equal lines. A gap equals no line.
  const sources = sides.wanted.map(({ source, isGap }, want) =>
    isGap ? '\r' : (sides.likelyLine?.(want) ?? source),
  );
  const pieces: Pair[][] = [];
  let [want, got] = [0, 0];
  for (const run of commonRuns(sources, sides.lines)) {
    const between = { want, wantEnd: run.old, got, gotEnd: run.new };
    pieces.push(yield* (cells(between) <= MOST_CELLS ? bestPairs : nearbyPairs)(sides, between));
    [want, got] = [run.old + run.length, run.new + run.length];
    pieces.push(oneToOne({ want: run.old, wantEnd: want, got: run.new, gotEnd: got }));
  }
  return pieces.flat();
}

function oneToOne({ want, wantEnd, got, gotEnd }: Stretch): Pair[] {
  return Array.from({ length: Math.max(wantEnd - want, gotEnd - got) }, (_, offset) => ({
    want: want + offset < wantEnd ? want + offset : undefined,
    got: got + offset < gotEnd ? got + offset : undefined,
  }));
}

/** Walks along both sides, and after a difference looks only a little way ahead. */
function* nearbyPairs(sides: Sides, stretch: Stretch): Pausable<Pair[]> {
  const { wantEnd, gotEnd } = stretch;
  let { want, got } = stretch;
  if (!sides.hasShortGaps && sides.wanted.slice(want, wantEnd).some(({ isGap }) => isGap))
    return pairsFromEnds(sides, stretch);
  const isMatch = (pair: Pair): boolean =>
    pair.want !== undefined && pair.got !== undefined && sides.matches(pair.want, pair.got);
  const pairs: Pair[] = [];
  while (want < wantEnd && got < gotEnd) {
    let next: Pair[] = [{ want, got }];
    if (sides.wanted[want]?.isGap || !sides.matches(want, got)) {
      const ends = {
        wantEnd: Math.min(want + WINDOW, wantEnd),
        gotEnd: Math.min(got + WINDOW, gotEnd),
      };
      next = yield* bestPairs(sides, { want, got, ...ends });
      next = next.slice(0, next.findIndex(isMatch) + 1 || next.length);
    }
    for (const pair of next) [want, got] = [(pair.want ?? want - 1) + 1, (pair.got ?? got - 1) + 1];
    pairs.push(...next);
    if (sides.needsPause?.()) yield;
  }
  return [...pairs, ...oneToOne({ want, wantEnd, got, gotEnd })];
}

/** Pairs by position: from the start up to the first gap, and from the end back to the last. */
function pairsFromEnds({ wanted }: Sides, stretch: Stretch): Pair[] {
  const { want, wantEnd, got, gotEnd } = stretch;
  const gaps = wanted.slice(want, wantEnd).map(({ isGap }) => isGap);
  if (!gaps.includes(true)) return oneToOne(stretch);
  const head = Math.min(gaps.indexOf(true), gotEnd - got);
  const tail = Math.min(gaps.length - 1 - gaps.lastIndexOf(true), gotEnd - got - head);
  return [
    ...oneToOne({ want, wantEnd: wantEnd - tail, got, gotEnd: got + head }),
    ...oneToOne({ want: wantEnd - tail, wantEnd, got: gotEnd - tail, gotEnd }),
  ];
}
