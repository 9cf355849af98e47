// Expected lines against one output: the one way in for pages and for scripts.

import { Fault } from '../../core/errors';
import type { Replacement } from '../../core/state/secrets';
import { formatSize } from '../../util/bytes';
import { matchInAnyOrder } from './any-order';
import { type Match, matchInOrder } from './in-order';
import type { Captures, Matcher } from './matcher';
import { type Lines, linesBetween, readLines } from './output-lines';
import type { Work } from './pace';
import { parseTemplate, type Template, type Vocabulary } from './template';

export interface Terms {
  readonly matcher: Matcher;
  readonly vocabulary: Vocabulary;
  readonly isUnordered: boolean;
  /** What `{{name}}` stands for before these lines. */
  known(wanted: readonly Template[]): Captures;
  /** The captured values that an update writes by their names. */
  reusable(): Captures;
  masks(): readonly Replacement[];
}

export interface Comparison {
  readonly terms: Terms;
  readonly expected: readonly string[];
  readonly wanted: readonly Template[];
  readonly output: Buffer;
  readonly lines: Lines;
  readonly match: Match;
}

// The index of the lines takes several times their size.
const MOST_UNORDERED = { lines: 200_000, bytes: 2 ** 24 };

export function* compare(
  terms: Terms,
  expected: readonly string[],
  output: Buffer,
): Work<Comparison> {
  const { matcher, vocabulary, isUnordered } = terms;
  const wanted: Template[] = [];
  for (const line of expected) {
    wanted.push(parseTemplate(line, vocabulary));
    if (matcher.needsPause()) yield;
  }
  const lines = yield* readLines(output);
  if (
    isUnordered &&
    (lines.length > MOST_UNORDERED.lines || output.length > MOST_UNORDERED.bytes)
  ) {
    throw new Fault(
      `-unordered takes at most ${MOST_UNORDERED.lines} lines and ${formatSize(MOST_UNORDERED.bytes)}; sort the output, and compare it in order`,
    );
  }
  const known = terms.known(wanted);
  const match = isUnordered
    ? yield* matchInAnyOrder(matcher, wanted, linesBetween(lines, 0, lines.length), known)
    : yield* matchInOrder(matcher, wanted, lines, known);
  return { terms, expected, wanted, output, lines, match };
}
