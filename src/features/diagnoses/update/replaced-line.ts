// What a person wrote in a line of expected output, and an update has not kept.
import { type DifferingLine, undefinedPattern } from '../comparison/expected-line';
import type { Rule } from '../rule';

export interface ReplacedLine extends DifferingLine {
  /** It has more wildcards than its replacement, and they have not just moved to another line. */
  readonly losesWildcard: boolean;
}

export const REPLACED_LINE_WARNINGS: readonly Rule<ReplacedLine>[] = [
  {
    name: 'replaced-undefined-pattern',
    check(line) {
      const cause = undefinedPattern.check(line);
      return cause && `the update replaced "${line.source}": ${cause}`;
    },
  },
  {
    name: 'replaced-wildcard',
    check: ({ source, losesWildcard }) =>
      losesWildcard
        ? `the update replaced "${source}"; if the new text varies, give it a wildcard`
        : undefined,
  },
];
