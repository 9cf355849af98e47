import type { Comparison } from '../comparison';
import type { Revision } from '../line-edits';
import type { Captures, Matcher } from '../matcher';
import { withForwardSlashes } from '../paths';
import type { Pausable } from '../pausable';
import { type Placeholder, toParts } from '../placeholders';
import type { Part, Template, Vocabulary } from '../template';
import { writeLine } from '../write-line';
import { keepWildcards } from './keep-wildcards';
import type { Placed } from './moves';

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

/** The revisions that make the expected lines describe the lines that they are paired with. */
export function* revise(
  { wanted, expected }: Pick<Comparison, 'wanted' | 'expected'>,
  pairs: readonly Placed[],
  lineAt: (got: number) => string,
  before: Captures,
  reviser: Reviser,
): Pausable<Revision[]> {
  const { matcher, placeholders } = reviser;
  let captures = before;
  /** Undefined if the expected line matches as it is. */
  const newText = (template: Template | undefined, line: string): string | undefined => {
    if (!template || template.isGap) return spellOutput(line, reviser);
    const after = matcher.line(template, line, captures);
    captures = after ?? captures;
    if (after) return undefined;
    const kept = keepWildcards({ template, line, captures, matcher, placeholders });
    captures = (kept && matcher.parts(kept, line, captures)) ?? captures;
    return kept ? spell(kept, reviser) : spellOutput(line, reviser);
  };
  const revisions: Revision[] = [];
  for (const { want, from, got, isSpare } of pairs) {
    const template = wanted[want ?? from ?? -1];
    const text = got === undefined ? undefined : newText(template, lineAt(got));
    if (from !== undefined) revisions.push({ from, text: text ?? expected[from] });
    else if (got === undefined) revisions.push({ old: want, isKept: template?.isGap && !isSpare });
    else revisions.push({ old: want, isKept: text === undefined, text });
    yield;
  }
  return revisions;
}
