import { commonRuns } from '../../core/diff/common-runs';
import { bestPairs, cells, type Pair, type Sides, type Stretch } from './best-pairs';
import { atOnce, type Work } from './pace';

const MOST_CELLS = 2 ** 22;
const WINDOW = 128;

/** Pairs the two sides in order, so that most lines match. Lines that a gap covers are left out. */
export const align = (sides: Sides): Pair[] => atOnce(aligning(sides));

export function* aligning(sides: Sides): Work<Pair[]> {
  const whole = { want: 0, wantEnd: sides.wanted.length, got: 0, gotEnd: sides.lines.length };
  if (cells(whole) <= MOST_CELLS) return yield* bestPairs(sides, whole);
  // Too large to try everything: equal lines cut it up. No output line holds a newline.
  const sources = sides.wanted.map(({ source, isGap }) => (isGap ? '\n' : source));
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
function* nearbyPairs(sides: Sides, stretch: Stretch): Work<Pair[]> {
  const { wantEnd, gotEnd } = stretch;
  let { want, got } = stretch;
  if (sides.wanted.slice(want, wantEnd).some(({ isGap }) => isGap))
    return pairsFromEnds(sides, stretch);
  const isMatch = (pair: Pair): boolean =>
    pair.want !== undefined && pair.got !== undefined && sides.matches(pair.want, pair.got);
  const pairs: Pair[] = [];
  while (want < wantEnd && got < gotEnd) {
    let next: Pair[] = [{ want, got }];
    if (!sides.matches(want, got)) {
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
