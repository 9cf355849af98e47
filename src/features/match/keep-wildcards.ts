// Keeps the wildcards of an expected line of which only some other part changed.
import { align } from './align';
import type { Captures, Matcher } from './matcher';
import { type Placeholder, toParts } from './placeholders';
import { ANY, joinTexts, type Part, textPart } from './template';

interface LineChange {
  readonly parts: readonly Part[];
  readonly line: string;
  readonly captures: Captures;
  readonly matcher: Matcher;
  readonly placeholders: readonly Placeholder[];
}

// No page can give a capture this name.
const CHANGED = { kind: 'capture', source: '', name: ' ', regexp: '.*' } as const;
const MOST_TOKENS = 200;

const hasText = (parts: readonly Part[]): boolean => parts.some(({ kind }) => kind === 'text');

/** Undefined if the line has changed altogether, since a wildcard would then hide the change. */
export function keepWildcards(change: LineChange): Part[] | undefined {
  const { parts, line, placeholders } = change;
  if (parts.every(({ kind }) => kind === 'text')) return undefined;
  // Piece by piece, a secret with a space in it would not be recognised.
  if (placeholders.some(({ text }) => text.includes(' ') && line.includes(text))) return undefined;
  return replaceOneStretch(change) ?? replaceWords(change);
}

/** Finds one stretch of text to replace, which leaves each wildcard the text that bounds it. */
function replaceOneStretch({
  parts,
  line,
  captures,
  matcher,
  placeholders,
}: LineChange): Part[] | undefined {
  const tokens = parts.flatMap((part) =>
    part.kind === 'text' ? (part.text.match(/[\p{L}\p{N}]+|./gsu) ?? []).map(textPart) : [part],
  );
  if (tokens.length > MOST_TOKENS) return undefined;
  const around = (middle: Part, from: number, to: number): Part[] =>
    joinTexts([...tokens.slice(0, from), middle, ...tokens.slice(to)]);
  const fits = (from: number, to: number): boolean =>
    matcher.parts(around(ANY, from, to), line, captures) !== undefined;
  const hasOwnShape = parts.some((part) => 'regexp' in part && !/^\.[*+]$/.test(part.regexp));
  for (let [from, to] of replaceableStretches(tokens)) {
    if (!fits(from, to)) continue;
    while (from < to && fits(from + 1, to)) from++;
    while (from < to && fits(from, to - 1)) to--;
    if (!hasOwnShape && weight(tokens.slice(from, to)) * 2 >= weight(tokens)) continue;
    const changed =
      matcher.parts(around(CHANGED, from, to), line, captures)?.get(CHANGED.name) ?? '';
    return around(textPart(changed), from, to).flatMap((part) =>
      part.kind === 'text' ? toParts(part.text, placeholders) : [part],
    );
  }
  return undefined;
}

/** Each run of text, less the tokens that touch a wildcard. */
function* replaceableStretches(tokens: readonly Part[]): Generator<[from: number, to: number]> {
  let start = 0;
  for (let end = 0; end <= tokens.length; end++) {
    if (tokens[end]?.kind === 'text') continue;
    const [from, to] = [start === 0 ? 0 : start + 1, end === tokens.length ? end : end - 1];
    if (from <= to) yield [from, to];
    start = end + 1;
  }
}

const weight = (tokens: readonly Part[]): number =>
  tokens.filter((token) => token.kind === 'text' && token.text.trim() !== '').length;

function replaceWords({
  parts,
  line,
  captures,
  matcher,
  placeholders,
}: LineChange): Part[] | undefined {
  const [wanted, words] = [wordsOf(parts), line.split(' ')];
  if (wanted.length * words.length > MOST_TOKENS ** 2) return undefined;
  const fits = (want: number, got: number): boolean =>
    matcher.parts(wanted[want] as Part[], words[got] as string, captures) !== undefined;
  const sources = wanted.map(() => ({ source: '', isGap: false }));
  const pairs = align({ wanted: sources, lines: words, matches: fits });
  let agreeing = 0;
  const revised = pairs.flatMap(({ want, got }) => {
    if (got === undefined) return [];
    const word = want !== undefined && fits(want, got) ? wanted[want] : undefined;
    if (word && hasText(word)) agreeing++;
    return [textPart(' '), ...(word ?? toParts(words[got] as string, placeholders))];
  });
  const isSameLine = agreeing > 0 && agreeing * 2 >= wanted.filter(hasText).length;
  return isSameLine ? joinTexts(revised.slice(1)) : undefined;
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
