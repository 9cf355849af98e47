import type { Revision } from '../line-edits';
import { align } from './align';
import type { Captures, Matcher } from './matcher';
import { joinTexts, type Part, type Template, textPart, type Vocabulary } from './template';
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
    const mended = template && mend(template, line, captures, reviser);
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

/** Keeps the wildcards of a line of which only some other words changed. */
function mend(
  template: Template,
  line: string,
  captures: Captures,
  reviser: Reviser,
): Part[] | undefined {
  const { matcher, standIns } = reviser;
  const isPlain = (parts: readonly Part[]): boolean => parts.every(({ kind }) => kind === 'text');
  // Word by word, a secret with a space in it would not be recognised.
  const splitsStandIn = standIns.some(([text]) => text.includes(' ') && line.includes(text));
  if (isPlain(template.parts) || splitsStandIn) return undefined;
  const [wanted, words] = [wordsOf(template.parts), line.split(' ')];
  const fits = (want: number, got: number): boolean =>
    matcher.parts(wanted[want] as Part[], words[got] as string, captures) !== undefined;
  const sources = wanted.map(() => ({ source: '', isGap: false }));
  const pairs = align({ wanted: sources, lines: words, matches: fits });
  const hasText = (word: readonly Part[]): boolean => word.some(({ kind }) => kind === 'text');
  let agreeing = 0;
  const mended = pairs.flatMap(({ want, got }) => {
    if (got === undefined) return [];
    const word = want !== undefined && fits(want, got) ? wanted[want] : undefined;
    if (word && hasText(word)) agreeing++;
    return [textPart(' '), ...(word ?? toParts(words[got] as string, standIns))];
  });
  // In a line that says something else altogether, a wildcard would hide what it says.
  const isSameLine = agreeing > 0 && agreeing * 2 >= wanted.filter(hasText).length;
  return isSameLine ? joinTexts(mended.slice(1)) : undefined;
}

function wordsOf(parts: readonly Part[]): Part[][] {
  const words: Part[][] = [[]];
  for (const part of parts) {
    const pieces = part.kind === 'text' ? part.text.split(' ').map(textPart) : [part];
    for (const [index, piece] of pieces.entries()) {
      if (index > 0) words.push([]);
      words.at(-1)?.push(piece);
    }
  }
  return words.map(joinTexts);
}
