import type { Rule } from '../rule';
import { checkCutByHash } from './cut-by-hash';
import { emptyAlternative } from './empty-alternative';
import { envRunsNothing } from './env-runs-nothing';
import type { ExaminedLine } from './examined-line';
import { literalGlob } from './literal-glob';
import { negatedQuotes } from './literal-quotes';
import { negatedTemplate } from './negated-template';
import { notEmptiness } from './not-emptiness';
import { earlierOperator, shellOperator } from './shell-operator';
import { unsetInArgument, unsetInPath, unsetInPattern } from './unset-variable';

/** For a line that passed without checking what it seems to. Only the first that applies is given. */
export const LINE_WARNINGS: readonly Rule<ExaminedLine>[] = [
  unsetInPattern,
  unsetInPath,
  unsetInArgument,
  emptyAlternative,
  notEmptiness,
  checkCutByHash,
  negatedQuotes,
  negatedTemplate,
  literalGlob,
  shellOperator,
  envRunsNothing,
];

const finalBackslash: Rule<ExaminedLine> = {
  name: 'final-backslash',
  check({ number, args }) {
    if (!args.at(-1)?.raw.endsWith('\\')) return undefined;
    return `line ${number} ends in a backslash, which does not continue a line`;
  },
};

/** Hints about a line that are given if it, or any later one, fails. */
export const SUSPECTS: readonly Rule<ExaminedLine>[] = [finalBackslash, earlierOperator];
