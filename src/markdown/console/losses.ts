// Finds the lines of which an update loses what a person wrote.

import { type ExpectedLine, type Revision, revisedLines } from '../../expect/line-edits';
import { parseTemplate, type Vocabulary, wildcardCount } from '../../expect/template';
import { COMMENT } from './parse-console';

/** The first changed line for which `loses` holds, given its new text if it has any. */
function firstLoss(
  expected: readonly ExpectedLine[],
  revisions: readonly Revision[],
  loses: (old: string, text: string | undefined) => boolean,
): ExpectedLine | undefined {
  for (const { old, isKept, text } of revisions) {
    const line = old === undefined || isKept ? undefined : expected[old];
    if (line && loses(line.text, text)) return line;
  }
  return undefined;
}

export function removedComment(
  expected: readonly ExpectedLine[],
  revisions: readonly Revision[],
): ExpectedLine | undefined {
  return firstLoss(expected, revisions, (old, text) => text === undefined && COMMENT.test(old));
}

export function replacedWildcard(
  expected: readonly ExpectedLine[],
  revisions: readonly Revision[],
  vocabulary: Vocabulary,
): ExpectedLine | undefined {
  // With no new text, nothing that varies has been written down.
  if (revisions.every(({ text }) => text === undefined)) return undefined;
  const count = (text = ''): number => wildcardCount(parseTemplate(text, vocabulary));
  const total = (texts: readonly string[]): number =>
    texts.reduce((sum, text) => sum + count(text), 0);
  const line = firstLoss(expected, revisions, (old, text) => count(old) > count(text));
  if (!line) return undefined;
  const before = expected.map(({ text }) => text);
  return total(revisedLines(before, revisions)) < total(before) ? line : undefined;
}
