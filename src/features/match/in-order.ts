import type { Captures, Matcher } from './matcher';
import type { Lines } from './output-lines';
import type { Pausable } from './pausable';
import type { Template } from './template';

/** How far output fits the expected lines. */
export interface LinesMatch {
  readonly isWhole: boolean;
  /** Not every way to match was tried. */
  readonly gaveUp?: boolean;
  readonly captures: Captures;
  /** For each expected line that found one, the index of its line of output. Gaps have none. */
  readonly places: readonly (number | undefined)[];
}

/**
 * Each run of lines between two gaps takes the first place where it fits and keeps it: trying the
 * others could take exponential time. A run that fits nowhere is passed over.
 */
export function* matchInOrder(
  matcher: Matcher,
  templates: readonly Template[],
  lines: Lines,
  before: Captures,
): Pausable<LinesMatch> {
  const runs: number[][] = [[]];
  for (const [index, { isGap }] of templates.entries()) {
    if (isGap) runs.push([]);
    else runs.at(-1)?.push(index);
  }
  const places: (number | undefined)[] = templates.map(() => undefined);
  let [captures, done, isWhole] = [before, 0, true];
  for (const [index, run] of runs.entries()) {
    const lastStart = lines.length - run.length;
    const latest = index === 0 ? Math.min(0, lastStart) : lastStart;
    let start = index === runs.length - 1 ? Math.max(done, lastStart) : done;
    let found: Captures | undefined;
    for (; start <= latest && !found; start++) {
      found = captures;
      for (let offset = 0; found && offset < run.length; offset++) {
        const template = templates[run[offset] as number] as Template;
        found = matcher.line(template, lines.at(start + offset) as string, found);
        if (matcher.needsPause()) yield;
      }
    }
    isWhole &&= found !== undefined;
    if (!found) continue;
    for (const [offset, want] of run.entries()) places[want] = start - 1 + offset;
    [captures, done] = [found, start - 1 + run.length];
  }
  return { isWhole, captures, places };
}

/** The output that the gap at `index` covers in a whole match. Of several in a row, the first has it. */
export function gapRange(
  { places }: LinesMatch,
  index: number,
  total: number,
): [from: number, to: number] {
  let next = index + 1;
  while (next < places.length && places[next] === undefined) next++;
  const to = places[next] ?? total;
  return [index === 0 ? 0 : (places[index - 1] ?? to - 1) + 1, to];
}
