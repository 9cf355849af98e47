import { compareBytes } from '../../util/go-strings';
import { aligning } from './align';
import type { LinesMatch } from './in-order';
import { keepWildcards } from './keep-wildcards';
import type { Revision } from './line-edits';
import type { Captures, Matcher } from './matcher';
import { withForwardSlashes } from './paths';
import type { Pausable } from './pausable';
import { type Placeholder, toParts } from './placeholders';
import type { Part, Template, Vocabulary } from './template';
import { writeLine } from './write-line';

export interface Reviser {
  readonly matcher: Matcher;
  readonly vocabulary: Vocabulary;
  readonly placeholders: readonly Placeholder[];
}

export const spell = (parts: readonly Part[], { matcher, vocabulary }: Reviser): string =>
  writeLine(withForwardSlashes(parts, matcher.platform), vocabulary);

/** The expected line for a line of output. */
export const spellOutput = (line: string, reviser: Reviser): string =>
  spell(toParts(line, reviser.placeholders), reviser);

/** The least change to the expected lines that makes them describe the output. */
export function* revise(
  wanted: readonly Template[],
  lines: readonly string[],
  before: Captures,
  reviser: Reviser,
): Pausable<Revision[]> {
  const { matcher, placeholders } = reviser;
  const matches = (want: number, got: number): boolean =>
    matcher.line(wanted[want] as Template, lines[got] as string, before) !== undefined;
  let captures = before;
  const revision = (want: number | undefined, line: string | undefined): Revision => {
    const template = want === undefined ? undefined : wanted[want];
    if (line === undefined) return { old: want, isKept: template?.isGap };
    const after = template && matcher.line(template, line, captures);
    captures = after ?? captures;
    if (after) return { old: want, isKept: true };
    const kept =
      template && keepWildcards({ parts: template.parts, line, captures, matcher, placeholders });
    captures = (kept && matcher.parts(kept, line, captures)) ?? captures;
    return { old: want, text: kept ? spell(kept, reviser) : spellOutput(line, reviser) };
  };
  const revisions: Revision[] = [];
  const needsPause = (): boolean => matcher.needsPause();
  for (const { want, got } of yield* aligning({ wanted, lines, matches, needsPause })) {
    revisions.push(revision(want, got === undefined ? undefined : lines[got]));
    yield;
  }
  return revisions;
}

/** Lines that found a partner stay where they are. The others are revised in sorted order. */
export function* reviseInAnyOrder(
  wanted: readonly Template[],
  lines: readonly string[],
  { places, captures }: LinesMatch,
  reviser: Reviser,
): Pausable<Revision[]> {
  const taken = new Set(places);
  const spare = lines.filter((_, index) => !taken.has(index)).sort();
  const unmatched = wanted
    .flatMap((template, old) =>
      template.isGap || places[old] !== undefined ? [] : [{ template, old }],
    )
    .sort((a, b) => compareBytes(a.template.source, b.template.source));
  const revisions = wanted.map((_, old): Revision => ({ old, isKept: true }));
  const takesMore = wanted.some(({ isGap }) => isGap);
  for (const change of yield* revise(
    unmatched.map(({ template }) => template),
    spare,
    captures,
    reviser,
  )) {
    const old = change.old === undefined ? undefined : unmatched[change.old]?.old;
    if (old !== undefined) revisions[old] = { ...change, old };
    else if (!takesMore) revisions.push(change);
  }
  return revisions;
}

/** Replaces all expected lines with the output as it is. */
export function* rewrite(
  wanted: readonly Template[],
  lines: readonly string[],
  reviser: Reviser,
): Pausable<Revision[]> {
  const revisions: Revision[] = [];
  for (const line of lines) {
    revisions.push({ text: spellOutput(line, reviser) });
    yield;
  }
  return [...revisions, ...wanted.map((_, old) => ({ old }))];
}
