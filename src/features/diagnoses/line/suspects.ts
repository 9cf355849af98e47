import type { Rule } from '../rule';
import type { ExaminedLine } from './examined-line';
import { earlierOperator } from './shell-operator';

const finalBackslash: Rule<ExaminedLine> = {
  name: 'final-backslash',
  check({ number, args }) {
    if (!args.at(-1)?.raw.endsWith('\\')) return undefined;
    return `line ${number} ends in a backslash, which does not continue a line`;
  },
};

/** Hints about a line that are given if it, or any later one, fails. */
export const SUSPECTS: readonly Rule<ExaminedLine>[] = [finalBackslash, earlierOperator];
