// What a comparison adds to a script's log and hints.
import type { Bytes } from '../../util/bytes';
import type { Comparison } from './comparison';
import { revisedLines } from './line-edits';
import type { Work } from './pace';
import { mismatchHints } from './remarks';
import { differences } from './update';

/** The most of one line that a diff shows. */
const LONGEST_LINE = 2 ** 16;

export interface Listener {
  clip(data: Bytes, limit: number): string;
  diff(actualName: string, actual: Bytes, expectedName: string, expected: Bytes): void;
  hint(...texts: readonly string[]): void;
}

const asText = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join('');

/** Logs a diff in which the lines that matched are equal. */
export function* showMismatch(
  comparison: Comparison,
  [actualName, expectedName]: readonly [string, string],
  listener: Listener,
): Work<void> {
  // A line that an expected one is as long as may match it, and so must stay whole.
  const limit = comparison.expected.reduce(
    (most, line) => Math.max(most, 4 * line.length),
    LONGEST_LINE,
  );
  const revisions = yield* differences(comparison, (line) =>
    listener.clip(line, limit).replaceAll('\n', ' '),
  );
  listener.diff(
    actualName,
    asText(revisedLines(comparison.expected, revisions)),
    expectedName,
    asText(comparison.expected),
  );
  listener.hint(...mismatchHints(comparison, revisions));
}
