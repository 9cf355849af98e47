import { compareBytes } from '../../util/go-strings';
import { aligning } from './align';
import type { Match } from './in-order';
import type { Revision } from './line-edits';
import type { Captures, Matcher } from './matcher';
import { mend } from './mend';
import type { Work } from './pace';
import { withForwardSlashes } from './paths';
import { type StandIn, toParts } from './stand-ins';
import type { Part, Template, Vocabulary } from './template';
import { writeLine } from './write-line';

export interface Reviser {
  readonly matcher: Matcher;
  readonly vocabulary: Vocabulary;
  readonly standIns: readonly StandIn[];
}

export const spell = (parts: readonly Part[], { matcher, vocabulary }: Reviser): string =>
  writeLine(withForwardSlashes(parts, matcher.platform), vocabulary);

/** The expected line for a line of output. */
export const spellOutput = (line: string, reviser: Reviser): string =>
  spell(toParts(line, reviser.standIns), reviser);

/** The least change to the expected lines that makes them describe the output. */
export function* revise(
  wanted: readonly Template[],
  lines: readonly string[],
  before: Captures,
  reviser: Reviser,
): Work<Revision[]> {
  const { matcher, standIns } = reviser;
  const matches = (want: number, got: number): boolean =>
    matcher.line(wanted[want] as Template, lines[got] as string, before) !== undefined;
  let captures = before;
  const revision = (want: number | undefined, line: string | undefined): Revision => {
    const template = want === undefined ? undefined : wanted[want];
    if (line === undefined) return { old: want, isKept: template?.isGap };
    const after = template && matcher.line(template, line, captures);
    captures = after ?? captures;
    if (after) return { old: want, isKept: true };
    const mended = template && mend({ parts: template.parts, line, captures, matcher, standIns });
    captures = (mended && matcher.parts(mended, line, captures)) ?? captures;
    return { old: want, text: mended ? spell(mended, reviser) : spellOutput(line, reviser) };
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
  { places, captures }: Match,
  reviser: Reviser,
): Work<Revision[]> {
  const taken = new Set(places);
  const spare = lines.filter((_, index) => !taken.has(index)).sort();
  const lonely = wanted
    .flatMap((template, old) =>
      template.isGap || places[old] !== undefined ? [] : [{ template, old }],
    )
    .sort((a, b) => compareBytes(a.template.source, b.template.source));
  const revisions = wanted.map((_, old): Revision => ({ old, isKept: true }));
  const takesMore = wanted.some(({ isGap }) => isGap);
  for (const change of yield* revise(
    lonely.map(({ template }) => template),
    spare,
    captures,
    reviser,
  )) {
    const old = change.old === undefined ? undefined : lonely[change.old]?.old;
    if (old !== undefined) revisions[old] = { ...change, old };
    else if (!takesMore) revisions.push(change);
  }
  return revisions;
}

/** Every expected line gives way to the output as it is. */
export function* rewrite(
  wanted: readonly Template[],
  lines: readonly string[],
  reviser: Reviser,
): Work<Revision[]> {
  const revisions: Revision[] = [];
  for (const line of lines) {
    revisions.push({ text: spellOutput(line, reviser) });
    yield;
  }
  return [...revisions, ...wanted.map((_, old) => ({ old }))];
}
