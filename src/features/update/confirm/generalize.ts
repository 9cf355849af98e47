// Writes one line that describes two, which differ only in their values.

import type { Draft } from '../../../core/hooks';
import { quoteMeta } from '../../../util/go-strings';
import { addTo } from '../../../util/maps';
import { tryCompile } from '../../match/regexp';
import { type Pieces, tokensOf, varyingParts } from './values';

export interface GeneralLine {
  readonly line: string;
  /** What was done, as the ends of sentences. */
  readonly said: readonly string[];
  /** The two runs' values. A column is named by the word before it. */
  readonly cells: readonly { readonly column: string; readonly pair: readonly [string, string] }[];
}

/** Undefined if the two differ in anything that is no variable's value, number, time or id. */
export function generalize(
  was: string,
  now: string,
  first: Draft,
  second: Draft,
): GeneralLine | undefined {
  const { format, patterns } = second;
  if (format === 'exact' || format === 'status') return undefined;
  const said: string[] = [];
  const standIn = (source: string, [a, b]: readonly [string, string]): string => {
    said.push(`${source} was "${a}", then "${b}"`);
    return source;
  };
  for (const [name, ...values] of changedVariables(first, second)) {
    const spelled = values.map((value) =>
      format === 'variables' ? value.replaceAll('$', '$$$$') : value,
    );
    const [a = [], b = []] = [was, now].map((line, run) =>
      line.split(asWord(spelled[run] as string)),
    );
    if (a.length < 2 || a.length !== b.length) continue;
    if (format === 'json' && !a.slice(1).every((_, at) => isInString(a.slice(0, at + 1).join(''))))
      continue;
    const reference = standIn(format === 'variables' ? `\${${name}}` : `{{${name}}}`, values);
    [was, now] = [a.join(reference), b.join(reference)];
  }
  if (was === now) return { line: was, said, cells: [] };
  if (format === 'variables') return undefined;

  const named = (pair: readonly [string, string]): string | undefined => {
    const fits = ([, source]: [string, string]): boolean =>
      pair.every((text) => tryCompile(source)?.matcher(text).matches());
    const [name] = [...patterns].find(fits) ?? [];
    return name && standIn(`[${name}]`, pair);
  };
  const spell = (pieces: Pieces): string[] =>
    pieces.map((piece) =>
      typeof piece === 'string' ? piece : (named(piece) ?? standIn('[..]', piece)),
    );
  const [a, b] = [tokensOf(was), tokensOf(now)];
  if (a.length !== b.length) return undefined;
  const written: string[] = [];
  const cells: GeneralLine['cells'][number][] = [];
  let lastWord = '';
  for (const [index, token] of a.entries()) {
    const pair = [token, b[index] as string] as const;
    const pieces = pair[0] === pair[1] ? [token] : varyingParts(...pair);
    if (!pieces) return undefined;
    if (pair[0] !== pair[1] && token.trim() !== '') cells.push({ column: lastWord, pair });
    else if (/^\p{L}\D*$/u.test(token)) lastWord = token;
    // Only a string can have a wildcard in JSON, and padding varies with the width of a value.
    if (pair[0] !== pair[1] && format === 'json' && !isInString(written.join('')))
      written.push(standIn('"{...}"', pair));
    else if (pair[0] !== pair[1] && token.trim() === '') written.push(' [..]');
    else written.push((pieces.length > 1 && named(pair)) || spell(pieces).join(''));
  }
  const line = written.join('').replaceAll('[..][..]', '[..]');
  return said.length > 0 ? { line, said, cells } : undefined;
}

/** Those with a name that a golden file can spell, longest value first. */
function changedVariables(first: Draft, second: Draft): [name: string, was: string, now: string][] {
  const changed: [string, string, string][] = [];
  for (const [name, was] of first.variables) {
    const now = second.variables.get(name);
    if (was && now && was !== now && /^[A-Za-z_]\w*$/.test(name)) changed.push([name, was, now]);
  }
  return changed.sort((a, b) => b[1].length - a[1].length);
}

/** Whether what follows this start of a line of JSON lies in a string. */
const isInString = (start: string): boolean =>
  start.replace(/\\./g, '').split('"').length % 2 === 0;

const asWord = (text: string): RegExp =>
  new RegExp(`(?<![\\p{L}\\p{N}])${quoteMeta(text)}(?![\\p{L}\\p{N}])`, 'u');

/** The lines with a value that has only changed places with others, and so does not vary at all. */
export function linesWithMovedValues(lines: readonly GeneralLine[]): Set<GeneralLine> {
  const columns = new Map<string, (readonly [string, string])[]>();
  for (const { column, pair } of lines.flatMap(({ cells }) => cells)) addTo(columns, column, pair);
  for (const [column, pairs] of columns) {
    const [was, now] = [0, 1].map((run) =>
      pairs
        .map((pair) => pair[run])
        .sort()
        .join('\n'),
    );
    if (was !== now) columns.delete(column);
  }
  return new Set(lines.filter(({ cells }) => cells.some(({ column }) => columns.has(column))));
}
