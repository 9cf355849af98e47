// The part of a long output that the expected lines can be about.
import type { Comparison } from '../comparison';
import type { Pausable } from '../pausable';
import type { Template } from '../template';
import { isCheck } from './resemblance';
import { findChanged, findMatches, mostSearches } from './search';

export interface Excerpt {
  /** The lines of the output that it has, in order. */
  readonly indexes: readonly number[];
  /** Those of them that stand for a stretch that is left out, with its length. */
  readonly omitted: ReadonlyMap<number, number>;
  /** For each expected line, one that it matches. */
  readonly landmarks: readonly (number | undefined)[];
}

const AT_ENDS = 2000;
const AROUND = 20;

export const wholeOutput = ({ lines, match }: Comparison): Excerpt => ({
  indexes: Array.from({ length: lines.length }, (_, index) => index),
  omitted: new Map(),
  landmarks: match.places,
});

/** The output's two ends, and the surroundings of each line that is like an expected one. */
export function* excerpt(comparison: Comparison): Pausable<Excerpt> {
  const { wanted, lines, match } = comparison;
  const edge = wanted.length + AT_ENDS;
  const found = wanted.some(({ isGap }) => isGap) ? yield* findPlaces(comparison) : [];
  const landmarks = match.places.map((place, want) => place ?? found[want]?.[0]);
  if (lines.length <= 3 * edge) return { ...wholeOutput(comparison), landmarks };

  const indexes: number[] = [];
  const omitted = new Map<number, number>();
  let done = 0;
  const include = (from: number, to: number): void => {
    if (from > done) {
      indexes.push(done);
      if (from - done > 1) omitted.set(done, from - done);
      done = from;
    }
    while (done < Math.min(to, lines.length)) indexes.push(done++);
  };
  const tail = lines.length - edge;
  const places = [...match.places, ...found.flat()].filter((place) => place !== undefined);
  include(0, edge);
  for (const place of places.filter((one) => one < tail).sort((a, b) => a - b))
    include(place - AROUND, place + AROUND + 1);
  include(tail, lines.length);
  return { indexes, omitted, landmarks };
}

/** For each expected line that the comparison could not place, the lines that it may be about. */
function* findPlaces({ wanted, lines, match, options }: Comparison): Pausable<number[][]> {
  const haystack = { ...options, lines, captures: match.captures, isFree: () => true };
  const isLost = (template: Template, want: number): boolean =>
    match.places[want] === undefined && isCheck(template);
  const matches = yield* findMatches(haystack, wanted.filter(isLost));
  const places: number[][] = [];
  let searches = 0;
  for (const [want, template] of wanted.entries()) {
    const found = isLost(template, want) ? matches.get(template.source) : undefined;
    const isChanged = found?.length === 0 && searches++ < mostSearches(lines);
    const changed = isChanged ? yield* findChanged(haystack, template) : undefined;
    places.push(changed === undefined ? (found ?? []) : [changed]);
  }
  return places;
}
