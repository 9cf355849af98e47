// Applies the diagnoses to the expected lines that differ from the output.

import type { Finding } from '../../core/scenario';
import { toBuffer } from '../../util/bytes';
import { type DifferingLine, EXPECTED_LINE_HINTS } from '../diagnoses/comparison/expected-line';
import { allMessages } from '../diagnoses/rule';
import { REPLACED_LINE_WARNINGS } from '../diagnoses/update/replaced-line';
import type { Comparison } from './comparison';
import { type Revision, revisedLines } from './line-edits';
import { regexpFault } from './regexp';
import { parseTemplate, type Template, wildcardCount } from './template';

// The rules have nothing to say about other lines.
const MAY_MISLEAD = /[[{#]|\.\.\.|\?\?\?|^\/|[^ -~]/;
const MOST_EXPLAINED = 200;
// Later output is not searched: a label that it prints will have turned up by then.
const SEARCHED_BYTES = 2 ** 22;

function* changedLines(
  { wanted, expected, output, match, options: { vocabulary } }: Comparison,
  revisions: readonly Revision[],
): Generator<DifferingLine & { readonly index: number }> {
  const defined = [...vocabulary.patterns.keys(), ...vocabulary.constants.keys()];
  const isInOutput = (text: string): boolean =>
    output.subarray(0, SEARCHED_BYTES).includes(toBuffer(text));
  const captured = new Set(
    wanted.flatMap(({ parts }) =>
      parts.flatMap((part) => (part.kind === 'capture' ? [part.name] : [])),
    ),
  );
  const moved = new Map(revisions.map(({ from, text }) => [from, text]));
  const changes = revisions.filter(
    ({ old = -1, isKept }) =>
      !isKept && moved.get(old) !== expected[old] && MAY_MISLEAD.test(wanted[old]?.source ?? ''),
  );
  for (const { old: index = 0, text } of changes.slice(0, MOST_EXPLAINED)) {
    const { source, parts, regexp } = wanted[index] as Template;
    yield {
      index,
      source,
      replacement: moved.get(index) ?? text,
      defined,
      isInOutput,
      texts: parts.flatMap((part) => (part.kind === 'text' ? [part.text] : [])),
      regexpFault: regexp === undefined ? undefined : regexpFault(regexp),
      uncaptured: parts
        .flatMap((part) => (part.kind === 'reference' ? [part.name] : []))
        .filter((name) => !match.captures.has(name) && !captured.has(name)),
    };
  }
}

/** Likely causes of a mismatch. */
export function mismatchHints(comparison: Comparison, revisions: readonly Revision[]): string[] {
  return Array.from(changedLines(comparison, revisions)).flatMap((line) =>
    allMessages(EXPECTED_LINE_HINTS, line),
  );
}

/** What an update loses: each rule's first finding. Lines count the expected ones, from 0. */
export function updateWarnings(
  comparison: Comparison,
  revisions: readonly Revision[],
  rules = REPLACED_LINE_WARNINGS,
): Finding[] {
  const count = (text = ''): number =>
    wildcardCount(parseTemplate(text, comparison.options.vocabulary));
  const total = (texts: readonly string[]): number =>
    texts.reduce((sum, text) => sum + count(text), 0);
  // With no new text, nothing that varies has been written down.
  const hasFewer =
    revisions.some(({ text }) => text !== undefined) &&
    total(revisedLines(comparison.expected, revisions)) < total(comparison.expected);
  const lines = Array.from(changedLines(comparison, revisions), (line) => ({
    ...line,
    losesWildcard: hasFewer && count(line.source) > count(line.replacement),
  }));
  return rules.flatMap((rule) => {
    const line = lines.find((one) => rule.check(one) !== undefined);
    return line ? [{ line: line.index, message: rule.check(line) as string }] : [];
  });
}
