// Looks through the whole of an output, of any size, for expected lines that have lost their place.
import { LineIndex } from '../line-index';
import type { Captures, Matcher } from '../matcher';
import { type Lines, linesBetween } from '../output-lines';
import type { Pausable } from '../pausable';
import type { Template } from '../template';
import { closelyResembles, isWord, termsOf, textOf } from './resemblance';

export interface Haystack {
  readonly matcher: Matcher;
  readonly lines: Lines;
  readonly captures: Captures;
  /** False for a line that another expected line has taken. */
  isFree(index: number): boolean;
}

const LINES_AT_ONCE = 50_000;
/** For fewer lines than this, an index costs more than it saves. */
const FEW = 16;
/** Enough to tell a line that occurs once from one that does not, and to have a choice. */
const SPARE_MATCHES = 8;

/** How often to call `findChanged`, which takes a pass over the output. */
export const mostSearches = ({ length }: Lines): number => Math.max(3, 2_000_000 / length);

/** The first free lines that each template matches, by its source. */
export function* findMatches(
  { matcher, lines, captures, isFree }: Haystack,
  templates: readonly Template[],
): Pausable<Map<string, number[]>> {
  const sought = new Map<string, { template: Template; most: number; found: number[] }>();
  for (const template of templates) {
    const most = (sought.get(template.source)?.most ?? SPARE_MATCHES) + 1;
    sought.set(template.source, { template, most, found: [] });
  }
  for (let from = 0; from < lines.length && sought.size > 0; from += LINES_AT_ONCE) {
    const chunk = linesBetween(lines, from, Math.min(from + LINES_AT_ONCE, lines.length));
    const index = sought.size > FEW ? new LineIndex(matcher.platform) : undefined;
    if (index) yield* index.add(chunk);
    for (const { template, most, found } of sought.values()) {
      for (const at of index?.candidates(template, captures) ?? chunk.keys()) {
        if (found.length === most) break;
        if (isFree(from + at) && matcher.line(template, chunk[at] as string, captures))
          found.push(from + at);
        if (matcher.needsPause()) yield;
      }
    }
  }
  return new Map(Array.from(sought, ([source, { found }]) => [source, found]));
}

/**
 * The free line that the template has become, if there is no doubt. There is when another line has
 * a word of it that the best one lacks: `test 7 passed` may be `test 8 passed` or `test 7 failed`.
 */
export function* findChanged(
  { matcher, lines, isFree }: Haystack,
  template: Template,
): Pausable<number | undefined> {
  const terms = [...new Set(termsOf(textOf(template)))];
  const words = terms.filter(isWord);
  const seen = new Set<string>();
  let best: { index: number; line: string; shared: number; isTied: boolean } | undefined;
  for (let index = 0; index < lines.length && words.length > 0; index++) {
    if (matcher.needsPause()) yield;
    if (!isFree(index)) continue;
    const line = lines.at(index) as string;
    const lower = line.toLowerCase();
    if (!words.some((word) => lower.includes(word))) continue;
    const own = new Set(termsOf(line));
    const shared = terms.filter((term) => own.has(term));
    if (shared.length * 2 < terms.length || !shared.some(isWord)) continue;
    for (const term of shared) seen.add(term);
    if (!best || shared.length > best.shared)
      best = { index, line, shared: shared.length, isTied: false };
    else if (shared.length === best.shared && line !== best.line) best.isTied = true;
  }
  if (!best || best.isTied || best.shared < seen.size) return undefined;
  return closelyResembles(template, best.line) ? best.index : undefined;
}
