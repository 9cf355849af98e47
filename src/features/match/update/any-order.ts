// The layout of an update with -unordered. Lines that found a partner stay where they are.
import { compareBytes } from '../../../util/go-strings';
import type { Comparison } from '../comparison';
import { type Revision, revisedLines } from '../line-edits';
import type { Pausable } from '../pausable';
import type { Template } from '../template';
import { aligning, type Pair } from './align';
import { hasWildcard } from './resemblance';
import { findChanged, mostSearches } from './search';

export function* layOutInAnyOrder({ wanted, lines, match, options }: Comparison): Pausable<Pair[]> {
  const { matcher } = options;
  const places = [...match.places];
  const taken = new Set(places);
  const isFree = (got: number): boolean => !taken.has(got);
  const template = (want: number): Template => wanted[want] as Template;
  const lost = (): number[] =>
    [...wanted.keys()].filter((want) => !template(want).isGap && places[want] === undefined);
  const takesMore = wanted.some(({ isGap }) => isGap);
  const sought = lost().filter((want) => takesMore || hasWildcard(template(want)));
  for (const want of sought.slice(0, mostSearches(lines))) {
    places[want] = yield* findChanged({ ...match, matcher, lines, isFree }, template(want));
    taken.add(places[want]);
  }

  // With a gap, any other line may be noise. Without, the rest are paired in sorted order.
  const added: Pair[] = [];
  const spare = Array.from({ length: takesMore ? 0 : lines.length }, (_, got) => got)
    .filter(isFree)
    .map((got) => ({ got, line: lines.at(got) as string }))
    .sort((a, b) => compareBytes(a.line, b.line));
  const rest = lost().sort((a, b) => compareBytes(template(a).source, template(b).source));
  for (const pair of yield* aligning({
    wanted: rest.map(template),
    lines: spare.map(({ line }) => line),
    matches: () => false,
    needsPause: () => matcher.needsPause(),
  })) {
    const [want, got] = [rest[pair.want ?? -1], spare[pair.got ?? -1]?.got];
    if (want === undefined) added.push({ got });
    else places[want] = got;
  }
  return [...places.map((got, want) => ({ want, got })), ...added];
}

/** Blank lines at the end of a golden file are not read, so these go to the top. */
export function withNoBlankLast(
  expected: readonly string[],
  revisions: readonly Revision[],
): Revision[] {
  const linesOf = (some: readonly Revision[]): string[] => revisedLines(expected, some);
  const end = revisions.findLastIndex((one) => linesOf([one]).some(Boolean)) + 1;
  const trailing = revisions.slice(end);
  return [
    ...linesOf(trailing).map((text) => ({ text })),
    ...revisions.slice(0, end),
    ...trailing.flatMap(({ old }) => (old === undefined ? [] : [{ old }])),
  ];
}
