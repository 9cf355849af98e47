import type { Rule } from '../rule';
import type { Call } from './call';
import { earlierOperator } from './shell-operator';

const finalBackslash: Rule<Call> = {
  name: 'final-backslash',
  check({ number, args }) {
    if (!args.at(-1)?.raw.endsWith('\\')) return undefined;
    return `line ${number} ends in a backslash, which does not continue a line`;
  },
};

/** Hints about a line that are given if it, or any later one, fails. */
export const SUSPECTS: readonly Rule<Call>[] = [finalBackslash, earlierOperator];
