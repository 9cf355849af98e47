import type { Rule } from '../rule';
import type { ExaminedLine } from './examined-line';

const USUAL_NAME = /^(?:[A-Z_][A-Z\d_]*|[a-z]+_proxy|npm_\w+)$/;

export const envRunsNothing: Rule<ExaminedLine> = {
  name: 'env-runs-nothing',
  check({ kind, name, args, around }) {
    if (kind !== 'built-in' || name !== 'env' || args.length < 2) return undefined;
    const words = args.map(({ value }) => value);
    const isAssignedHere = (word: string): boolean =>
      words.some((other) => other.startsWith(`${word}=`));
    const isVariable = (word: string): boolean =>
      word.indexOf('=') > 0 ||
      USUAL_NAME.test(word) ||
      isAssignedHere(word) ||
      around.getenv(word) !== undefined;
    // A list of names that are all unusual may still be a list of names.
    const stray =
      words.some(isVariable) || words[0]?.startsWith('-')
        ? words.find((word) => !isVariable(word))
        : undefined;
    if (!stray) return undefined;
    return `env takes "${stray}" for the name of a variable, and runs nothing; write "env NAME=value", with quotes if the value has spaces, and start a program on the next line`;
  },
};
