// Judges an update by its result and the whole output. It knows nothing of how lines were aligned.
import { addTo } from '../../../util/maps';
import type { Comparison } from '../comparison';
import type { Revision } from '../line-edits';
import type { Pausable } from '../pausable';
import { ANY, joinTexts, type Part, type Template, textPart } from '../template';
import { isCheck, resembles } from './resemblance';
import { findMatches } from './search';

/** What is wrong with an update. `old` is the index of an expected line before it. */
export type Flaw =
  | { readonly kind: 'mismatch' }
  /** The line, or a wildcard in it, still matches, and is gone. */
  | { readonly kind: 'dropped'; readonly old: number }
  /** The line is gone, and these gaps of the result hide whatever took its place. */
  | { readonly kind: 'hidden'; readonly old: number; readonly gaps: readonly number[] }
  /** Only its position ties the line to the one that replaces it. */
  | { readonly kind: 'unrelated'; readonly old: number };

/** One revision, with the line that it leaves in the result. */
interface Entry extends Revision {
  /** Among the lines of the result. Undefined if it leaves none. */
  readonly at: number | undefined;
  /** It is a check that the old lines had, as it was or recognisably changed. */
  readonly survives: boolean;
}

/** `after` is the revised lines, compared with the same output. */
export function* flawsOf(
  before: Comparison,
  revisions: readonly Revision[],
  after: Comparison,
): Pausable<Flaw[]> {
  if (!after.match.isWhole) return [{ kind: 'mismatch' }];
  let count = 0;
  const entries = revisions.map((revision): Entry => {
    const at = revision.isKept || revision.text !== undefined ? count++ : undefined;
    const template = before.wanted[revision.from ?? revision.old ?? -1];
    const place = after.match.places[at ?? -1];
    if (!template || !isCheck(template) || place === undefined)
      return { ...revision, at, survives: false };
    const isSame = template.source === after.wanted[at as number]?.source;
    return {
      ...revision,
      at,
      survives: isSame || resembles(template, after.lines.at(place) as string),
    };
  });
  return [
    ...(yield* droppedLines(before, after)),
    ...droppedWildcards(before, entries, after),
    ...lostBesideGaps(before, entries, after),
  ];
}

/** Old lines that are gone although they match a line that no other old one accounts for. */
function* droppedLines(before: Comparison, after: Comparison): Pausable<Flaw[]> {
  const unused = new Map<string, number[]>();
  for (const [old, { source }] of before.wanted.entries()) addTo(unused, source, old);
  const taken = new Set<number | undefined>();
  for (const [at, { source }] of after.wanted.entries())
    if (unused.get(source)?.pop() !== undefined) taken.add(after.match.places[at]);
  const template = (old: number): Template => before.wanted[old] as Template;
  const gone = [...unused.values()].flat().filter((old) => isCheck(template(old)));
  const { options, lines, match } = after;
  const isFree = (index: number): boolean => !taken.has(index);
  const found = yield* findMatches({ ...options, ...match, lines, isFree }, gone.map(template));
  return gone
    .filter((old) => found.get(template(old).source)?.length)
    .map((old) => ({ kind: 'dropped', old }));
}

/** Changed lines in which a wildcard's value has been written out between the same two words. */
function droppedWildcards(
  before: Comparison,
  entries: readonly Entry[],
  after: Comparison,
): Flaw[] {
  const { matcher } = after.options;
  const wildcards = ({ parts }: Template): number =>
    parts.filter(({ kind }) => kind !== 'text').length;
  const spellsOut = ({ parts }: Template, snippet: readonly Part[]): boolean =>
    parts.some((part) => part.kind === 'text' && matcher.parts(snippet, part.text, new Map()));
  return entries.flatMap(({ old: inPlace, from: old = inPlace, at, survives }): Flaw[] => {
    const [was, now] = [before.wanted[old ?? -1], after.wanted[at ?? -1]];
    if (old === undefined || !was || !now || !survives || wildcards(now) >= wildcards(was))
      return [];
    const isDropped = snippetsOf(was).some((one) => spellsOut(now, one) && !spellsOut(was, one));
    return isDropped ? [{ kind: 'dropped', old }] : [];
  });
}

/** Each wildcard that has text on both sides, with that text up to the nearest word. */
function snippetsOf({ parts }: Template): Part[][] {
  return parts.flatMap((part, index) => {
    const [left, right] = [parts[index - 1], parts[index + 1]];
    if (part.kind !== 'any' && part.kind !== 'pattern') return [];
    if (left?.kind !== 'text' || right?.kind !== 'text') return [];
    const lead = /\w*\W*$/.exec(left.text.slice(-100))?.[0] ?? '';
    const trail = /^\W*\w*/.exec(right.text)?.[0] ?? '';
    return [joinTexts([ANY, textPart(lead), part, textPart(trail), ANY])];
  });
}

/** Checks that are gone, and had no surviving one between them and a gap. */
function lostBesideGaps(before: Comparison, entries: readonly Entry[], after: Comparison): Flaw[] {
  const { wanted, options } = before;
  const survivors = new Set(
    entries.flatMap(({ old, from, survives }) => (survives ? [from ?? old] : [])),
  );
  const stretches: Entry[][] = [[]];
  for (const entry of entries) {
    // In any order, every line is beside the gap.
    if (entry.survives && !options.isUnordered) stretches.push([]);
    else stretches.at(-1)?.push(entry);
  }
  const [firstGap, lastGap] = [wanted.findIndex(isGap), wanted.findLastIndex(isGap)];
  const checksNothing = !after.wanted.some(wanted.some(isCheck) ? isCheck : (one) => !one.isGap);
  const isLoose = (old: number): boolean =>
    checksNothing || options.isUnordered || (old > firstGap && old < lastGap);
  return stretches.flatMap((stretch): Flaw[] => {
    const gaps = stretch.flatMap(({ at = -1 }) => (after.wanted[at]?.isGap ? [at] : []));
    const lost = stretch.filter(({ old = -1, isKept }) => {
      const template = wanted[old];
      if (!template || template.isGap || isKept || survivors.has(old)) return false;
      return checksNothing || isCheck(template);
    });
    if (gaps.length === 0) return [];
    const loose = lost.find(({ old }) => isLoose(old as number));
    if (loose) return [{ kind: 'hidden', old: loose.old as number, gaps }];
    const replaced = lost.find(({ text }) => text !== undefined);
    return replaced ? [{ kind: 'unrelated', old: replaced.old as number }] : [];
  });
}

const isGap = (template: Template): boolean => template.isGap;
