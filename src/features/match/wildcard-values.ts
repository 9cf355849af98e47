// What the wildcards of a match stood for: to log, or to write in their place.

import { goQuote } from '../../util/go-strings';
import type { Comparison } from './comparison';
import { gapRange } from './in-order';
import type { Revision } from './line-edits';
import { MOST_CAPTURES } from './matcher';
import { type Lines, linesBetween } from './output-lines';
import type { Pausable } from './pausable';
import { toParts } from './placeholders';
import { joinTexts, type Part, textPart } from './template';
import { type Reviser, spell, spellOutput } from './update/revise';

const MOST_GAP_LINES_SHOWN = 10;

/** The lines that a gap covers. In any order, the first gap has all that nothing else took. */
export function covered({ wanted, lines, match, options }: Comparison, gap: number): Lines {
  if (!options.isUnordered) {
    const [from, to] = gapRange(match, gap, lines.length);
    return { length: to - from, at: (index) => lines.at(from + index) };
  }
  if (wanted.findIndex(({ isGap }) => isGap) !== gap) return [];
  const taken = new Set(match.places);
  return linesBetween(lines, 0, lines.length).filter((_, index) => !taken.has(index));
}

function describeGap(source: string, lines: Lines): string {
  const shown = linesBetween(lines, 0, Math.min(lines.length, MOST_GAP_LINES_SHOWN)).map(goQuote);
  const more = lines.length > shown.length ? ' and more' : '';
  const count = `${lines.length} line${lines.length === 1 ? '' : 's'}`;
  return `${source.trim()} matched ${count}${shown.length > 0 ? ': ' : ''}${shown.join(', ')}${more}`;
}

/** A sentence for each wildcard. */
export function* describeWildcards(matched: Comparison): Pausable<string[]> {
  const { matcher } = matched.options;
  const { wanted, lines, match } = matched;
  const said: string[] = [];
  for (const [index, template] of wanted.entries()) {
    const { source, parts } = template;
    const place = match.places[index];
    const line = place === undefined ? undefined : (lines.at(place) as string);
    if (line === undefined) said.push(describeGap(source, covered(matched, index)));
    else if (matcher.isRegexpMatch(template, line)) said.push(`${source} matched ${goQuote(line)}`);
    else if (parts.some(({ kind }) => kind !== 'text') && parts.length <= 2 * MOST_CAPTURES + 1) {
      const texts = matcher.wildcardTexts(parts, line, match.captures);
      for (const part of parts) {
        const text = part.kind === 'capture' ? match.captures.get(part.name) : texts.get(part);
        if (text !== undefined && part.kind !== 'text')
          said.push(`${part.source} matched ${goQuote(text)}`);
      }
    }
    if (matcher.needsPause()) yield;
  }
  return said;
}

/** Writes out the unknowns, or all wildcards. Captures stay, since other lines may use them. */
export function* fillIn(matched: Comparison, all: boolean, reviser: Reviser): Pausable<Revision[]> {
  const { wanted, lines, match } = matched;
  const { matcher, placeholders } = reviser;
  const fills = (part: Part): boolean =>
    (part.kind === 'any' || part.kind === 'pattern') && (all || part.source.includes('??'));
  const revisions: Revision[] = [];
  for (const [old, template] of wanted.entries()) {
    const { source, parts } = template;
    const place = match.places[old];
    const line = place === undefined ? undefined : (lines.at(place) as string);
    let text = source;
    if (line === undefined && (all || source.trim() === '???')) {
      const gap = covered(matched, old);
      revisions.push({ old });
      for (let index = 0; index < gap.length; index++) {
        revisions.push({ text: spellOutput(gap.at(index) as string, reviser) });
        yield;
      }
      continue;
    }
    if (line !== undefined && matcher.isRegexpMatch(template, line)) {
      if (all) text = spellOutput(line, reviser);
    } else if (line !== undefined && parts.some(fills)) {
      const texts = matcher.wildcardTexts(parts, line, match.captures);
      const filled = parts.map((part) => (fills(part) ? textPart(texts.get(part) ?? '') : part));
      // Joined first: a path or a secret may lie partly in a wildcard.
      const written = joinTexts(filled).flatMap((part) =>
        part.kind === 'text' ? toParts(part.text, placeholders) : [part],
      );
      text = spell(written, reviser);
    }
    revisions.push(text === source ? { old, isKept: true } : { old, text });
    yield;
  }
  return revisions;
}
