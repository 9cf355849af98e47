// Keeps the wildcards of an expected line of which only some other part changed.

import type { Captures, Matcher } from '../matcher';
import { type Placeholder, toParts } from '../placeholders';
import { ANY, joinTexts, type Part, type Template, textPart } from '../template';
import { align } from './align';
import { hasWildcard, resembles } from './resemblance';

interface LineChange {
  readonly template: Template;
  readonly line: string;
  readonly captures: Captures;
  readonly matcher: Matcher;
  readonly placeholders: readonly Placeholder[];
}

// No page can give a capture this name.
const CHANGED = { kind: 'capture', source: '', name: ' ', regexp: '.*' } as const;
const MOST_TOKENS = 200;

const tokensOf = (text: string): string[] => text.match(/[\p{L}\p{N}]+|./gsu) ?? [];

/** Undefined if the line has changed altogether, since a wildcard would then hide the change. */
export function keepWildcards(change: LineChange): Part[] | undefined {
  const { template, line, placeholders } = change;
  if (!hasWildcard(template)) return undefined;
  // In a stretch, a secret with a space in it might not be whole.
  const hasSpaced = placeholders.some(({ text }) => text.includes(' ') && line.includes(text));
  const kept = hasSpaced ? undefined : replaceOneStretch(change);
  return kept ?? (resembles(template, line) ? replaceWords(change) : undefined);
}

/** Finds one stretch of text to replace, which leaves each wildcard the text that bounds it. */
function replaceOneStretch({
  template: { parts },
  line,
  captures,
  matcher,
  placeholders,
}: LineChange): Part[] | undefined {
  const tokens = parts.flatMap((part) =>
    part.kind === 'text' ? tokensOf(part.text).map(textPart) : [part],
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

/** Aligns the two lines word by word, and keeps each wildcard whose neighbours are still there. */
function replaceWords(change: LineChange): Part[] | undefined {
  const { template, line, captures, matcher, placeholders } = change;
  const split = splitterFor(template.parts);
  const old = template.parts.flatMap((part) =>
    part.kind === 'text' ? split(part.text).map(textPart) : [part],
  );
  const tokens = split(line);
  const sources = old.map((part) => ({
    source: part.kind === 'text' ? part.text : '',
    isGap: part.kind !== 'text',
  }));
  const matches = (want: number, got: number): boolean => sources[want]?.source === tokens[got];
  // The two ends of the line count as neighbours.
  const places = new Map([
    [-1, -1],
    [old.length, tokens.length],
  ]);
  for (const { want, got } of align({
    wanted: sources,
    lines: tokens,
    matches,
    hasShortGaps: true,
  }))
    if (want !== undefined && got !== undefined && matches(want, got)) places.set(want, got);

  const pieces: { text: string; wildcards?: Part[] }[] = [];
  let done = 0;
  for (const [from, to] of wildcardRuns(old)) {
    const [before, end] = [places.get(from - 1), places.get(to)];
    if (before === undefined || end === undefined) continue;
    const [text, wildcards] = [tokens.slice(before + 1, end).join(''), old.slice(from, to)];
    if (!matcher.parts(wildcards, text, captures)) continue;
    pieces.push({ text: tokens.slice(done, before + 1).join('') }, { text, wildcards });
    done = end;
  }
  pieces.push({ text: tokens.slice(done).join('') });
  const count = ({ split }: Placeholder, texts: readonly { text: string }[]): number =>
    texts.reduce((sum, { text }) => sum + split(text).length - 1, 0);
  // A secret that is cut in two would not be recognised.
  if (placeholders.some((one) => count(one, pieces) < count(one, [{ text: line }])))
    return undefined;
  return joinTexts(
    pieces.flatMap(({ text, wildcards }) => wildcards ?? toParts(text, placeholders)),
  );
}

/** Splits text into tokens. Text that touches a wildcard is one of its own, as `tmp` in `tmp[..]`. */
function splitterFor(parts: readonly Part[]): (text: string) => string[] {
  const touching = parts.flatMap((part, index) => {
    const tokens = part.kind === 'text' ? tokensOf(part.text) : [];
    return [index > 0 && tokens[0], index < parts.length - 1 && tokens.at(-1)];
  });
  const words = new Set(touching.filter((token) => token && /[\p{L}\p{N}]/u.test(token)));
  if (words.size === 0) return tokensOf;
  const separator = new RegExp(`(${[...words].join('|')})`, 'u');
  return (text) => text.split(separator).flatMap(tokensOf);
}

function* wildcardRuns(tokens: readonly Part[]): Generator<[from: number, to: number]> {
  for (let from = 0; from < tokens.length; from++) {
    let to = from;
    while (to < tokens.length && tokens[to]?.kind !== 'text') to++;
    if (to > from) yield [from, to];
    from = to;
  }
}
