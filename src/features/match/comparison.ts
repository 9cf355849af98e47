// Matches expected lines against one output.

import { Fault } from '../../core/errors';
import type { Replacement } from '../../core/state/secrets';
import { formatSize } from '../../util/bytes';
import { matchInAnyOrder } from './any-order';
import { type LinesMatch, matchInOrder } from './in-order';
import type { Captures, Matcher } from './matcher';
import { type Lines, linesBetween, readLines } from './output-lines';
import type { Pausable } from './pausable';
import { parseTemplate, type Template, type Vocabulary } from './template';

/** How to compare: the settings that come from a page or a script. */
export interface CompareOptions {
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
  readonly options: CompareOptions;
  readonly expected: readonly string[];
  readonly wanted: readonly Template[];
  readonly output: Buffer;
  readonly lines: Lines;
  readonly match: LinesMatch;
}

// The index of the lines takes several times their size.
const MOST_UNORDERED = { lines: 200_000, bytes: 2 ** 24 };

export function* compare(
  options: CompareOptions,
  expected: readonly string[],
  output: Buffer,
): Pausable<Comparison> {
  const { matcher, vocabulary, isUnordered } = options;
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
  const known = options.known(wanted);
  const match = isUnordered
    ? yield* matchInAnyOrder(matcher, wanted, linesBetween(lines, 0, lines.length), known)
    : yield* matchInOrder(matcher, wanted, lines, known);
  return { options, expected, wanted, output, lines, match };
}
