// Habits from the shell, and pasted typography, that explain why a line failed.
import type { Word } from '../../language/lexer';
import type { Rule } from '../rule';

export interface Spelling {
  readonly number: number;
  readonly words: readonly Word[];
  readonly unset: ReadonlySet<string>;
}

const inSomeWord = (name: string, pattern: RegExp, message: string): Rule<Spelling> => ({
  name,
  check: ({ words }) => (words.some(({ raw }) => pattern.test(raw)) ? message : undefined),
});

export const SPELLING_HINTS: readonly Rule<Spelling>[] = [
  {
    name: 'unset-variable',
    check({ unset }) {
      if (unset.size === 0) return undefined;
      const names = [...unset].slice(0, 8).map((name) => `$${name}`);
      return names.map((name) => `${name} is not set, so it expanded to nothing`).join('; ');
    },
  },
  inSomeWord(
    'double-quotes',
    /^[^']*"/,
    `double quotes are ordinary characters here; only single quotes quote: 'a b'`,
  ),
  inSomeWord(
    'curly-quotes',
    /^[^']*[\u2018\u201c]/,
    `curly quotes are ordinary characters; only straight single quotes quote: 'a b'`,
  ),
  inSomeWord(
    'no-break-space',
    /\u00a0/,
    'the line has a no-break space (U+00A0), which is not a space to a script',
  ),
];

/** The line after it is the one that fails. */
export const finalBackslash: Rule<Spelling> = {
  name: 'final-backslash',
  check({ number, words }) {
    if (!words.at(-1)?.raw.endsWith('\\')) return undefined;
    return `line ${number} ends in a backslash, which does not continue a line`;
  },
};
