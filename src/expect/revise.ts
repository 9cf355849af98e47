import { align } from './align';
import type { Revision } from './line-edits';
import type { Captures, Matcher } from './matcher';
import { mend } from './mend';
import type { Template, Vocabulary } from './template';
import { type StandIn, toParts, writeLine } from './write-line';

export interface Reviser {
  readonly matcher: Matcher;
  readonly vocabulary: Vocabulary;
  readonly standIns: readonly StandIn[];
}

/** The least change to the expected lines that makes them describe the output. */
export function revise(
  wanted: readonly Template[],
  lines: readonly string[],
  before: Captures,
  reviser: Reviser,
): Revision[] {
  const { matcher, vocabulary, standIns } = reviser;
  const matches = (want: number, got: number): boolean =>
    matcher.line(wanted[want] as Template, lines[got] as string, before) !== undefined;
  let captures = before;
  return align({ wanted, lines, matches }).map(({ want, got }): Revision => {
    const template = want === undefined ? undefined : wanted[want];
    const line = got === undefined ? undefined : lines[got];
    if (line === undefined) return { old: want, isKept: template?.isGap };
    const after = template && matcher.line(template, line, captures);
    captures = after ?? captures;
    if (after) return { old: want, isKept: true };
    const mended = template && mend({ parts: template.parts, line, captures, matcher, standIns });
    captures = (mended && matcher.parts(mended, line, captures)) ?? captures;
    return { old: want, text: writeLine(mended ?? toParts(line, standIns), vocabulary) };
  });
}

/** Every expected line gives way to the output as it is. */
export function rewrite(
  wanted: readonly Template[],
  lines: readonly string[],
  reviser: Reviser,
): Revision[] {
  const { standIns, vocabulary } = reviser;
  return [
    ...lines.map((line) => ({ text: writeLine(toParts(line, standIns), vocabulary) })),
    ...wanted.map((_, old) => ({ old })),
  ];
}
