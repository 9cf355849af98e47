// Decides which item of an array each item of its golden file is about.
import { type JsonMember, type JsonNode, sourceOf } from '../../json/read';
import type { Captures } from '../matcher';
import { type Pausable, runToEnd } from '../pausable';
import { aligning } from '../update/align';
import { closelyResembles } from '../update/resemblance';
import type { JsonMatcher } from './matcher';

export interface ItemPairs {
  /** For each item of the golden file, the index of its partner. */
  readonly places: (number | undefined)[];
  /** New items that lie between two checked ones, where no gap covers them. */
  readonly inserted: ReadonlySet<number>;
}

/** Each search for a changed item looks at all that have no partner. */
const MOST_LOOKS = 1_000_000;

export function* pairItems(
  json: JsonMatcher,
  wanted: readonly JsonMember[],
  items: readonly JsonMember[],
  captures: Captures,
): Pausable<ItemPairs> {
  const { isUnordered, matcher } = json.options;
  const fits = (want: JsonNode, got: JsonNode): boolean =>
    !!runToEnd(json.fits(want, got, captures));
  const valueAt = (members: readonly JsonMember[], index: number): JsonNode =>
    (members[index] as JsonMember).value;
  if (wanted.length === 1 && items.length === 1) return { places: [0], inserted: new Set() };
  const aligned = isUnordered
    ? []
    : yield* aligning({
        wanted: wanted.map((one) => ({
          source: sourceOf(json.want.text, one.value),
          isGap: json.isGap(one),
        })),
        lines: items.map(({ value }) => sourceOf(json.got.text, value)),
        matches: (want, got) => fits(valueAt(wanted, want), valueAt(items, got)),
        needsPause: () => matcher.needsPause(),
      });
  const places: (number | undefined)[] = wanted.map(() => undefined);
  for (const { want, got } of aligned)
    if (want !== undefined && got !== undefined && fits(valueAt(wanted, want), valueAt(items, got)))
      places[want] = got;
  const lost = (): number[] =>
    [...wanted.keys()].filter(
      (want) => places[want] === undefined && !json.isGap(wanted[want] as JsonMember),
    );
  const free = (): number[] => {
    const taken = new Set(places);
    return [...items.keys()].filter((got) => !taken.has(got));
  };

  // Those that have moved, then those that have changed.
  const [unplaced, spare] = [lost(), free()];
  const pick = (members: readonly JsonMember[], indexes: number[]): JsonMember[] =>
    indexes.map((index) => members[index] as JsonMember);
  for (const [index, place] of (yield* json.pairOff(
    pick(wanted, unplaced),
    pick(items, spare),
    captures,
  )).entries())
    places[unplaced[index] as number] = spare[place ?? -1];
  const left = new Set(free());
  const hasGap = wanted.some(json.isGap);
  // With no gap, each item gets a partner anyway, and a slight likeness is a better guide than none.
  for (const isStrict of hasGap ? [true] : [true, false]) {
    for (const want of lost().slice(0, MOST_LOOKS / (left.size + 1))) {
      const scores = Array.from(left, (got) => ({
        got,
        score: closeness(json, valueAt(wanted, want), valueAt(items, got), fits),
      }));
      const [best, next] = scores.sort((a, b) => b.score - a.score);
      const isClose =
        best && (isStrict ? best.score >= 0.5 && best.score !== next?.score : best.score > 0);
      if (isClose && left.delete(best.got)) places[want] = best.got;
      yield;
    }
  }
  // With no gap, all else is paired by its position.
  if (!hasGap) {
    const rest = [...left];
    for (const [index, want] of lost().entries()) places[want] = rest[index];
  }
  return {
    places,
    inserted: new Set(aligned.flatMap(({ want, got }) => (want === undefined ? (got ?? []) : []))),
  };
}

/** From 0 to 1: for objects and arrays, the share of the golden one's values that still fit. */
function closeness(
  json: JsonMatcher,
  want: JsonNode,
  got: JsonNode,
  fits: (want: JsonNode, got: JsonNode) => boolean,
): number {
  const kind = json.kindOf(want, got);
  if (kind === '"')
    return Number(
      closelyResembles(json.templateOf(want), JSON.parse(sourceOf(json.got.text, got))),
    );
  if (kind !== '{' && kind !== '[') return 0;
  const membersOf = (side: 'want' | 'got', node: JsonNode): Map<string | number, JsonMember> =>
    kind === '{' ? json.byKey(side, node) : new Map(node.members?.entries());
  const actual = membersOf('got', got);
  const scores = [...membersOf('want', want)]
    .filter(([, { value }]) => !json.isAny(value))
    .map(([key, { value }]) => {
      const now = actual.get(key)?.value;
      if (!now) return 0;
      return value.members?.length ? closeness(json, value, now, fits) : Number(fits(value, now));
    });
  return scores.reduce((sum, score) => sum + score, 0) / Math.max(scores.length, 1);
}
