import type { Work } from './pace';

/** An expected line and the output line that it is about, by index. A gap has no `got`. */
export interface Pair {
  readonly want?: number;
  readonly got?: number;
}

export interface Sides {
  readonly wanted: readonly { readonly source: string; readonly isGap: boolean }[];
  readonly lines: readonly string[];
  matches(want: number, got: number): boolean;
  needsPause?(): boolean;
}

/** Expected lines `want..wantEnd`, and output lines `got..gotEnd`. */
export interface Stretch {
  readonly want: number;
  readonly wantEnd: number;
  readonly got: number;
  readonly gotEnd: number;
}

// A match outweighs the rest. Then a changed line is better replaced than left to a gap.
const SCORE = { match: 1e6, change: 1, extra: -1 };
const MOVE = { pair: 0, missing: 1, extra: 2, intoGap: 3 };
const COMPARED_CHARACTERS = 40;

export const cells = ({ want, wantEnd, got, gotEnd }: Stretch): number =>
  (wantEnd - want + 1) * (gotEnd - got + 1);

/** Tries every way to pair a stretch. */
export function* bestPairs(
  { wanted, lines, matches, needsPause }: Sides,
  stretch: Stretch,
): Work<Pair[]> {
  const { want, wantEnd, got, gotEnd } = stretch;
  const width = gotEnd - got + 1;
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
        const gain = matches(i, got + j) ? SCORE.match : SCORE.change + likeness(source, line);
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
  while (tail < most && a[a.length - 1 - tail] === b[b.length - 1 - tail]) tail++;
  return (head + tail) / (2 * COMPARED_CHARACTERS);
}
