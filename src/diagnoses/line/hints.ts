// Habits from the shell, and pasted typography, that explain why a line failed.
import type { Rule } from '../rule';
import { type Call, pathsOf } from './call';
import { hashInWord } from './cut-by-hash';

const MOST_NAMES = 8;

const unsetVariable: Rule<Call> = {
  name: 'unset-variable',
  check({ unset }) {
    const names = [...unset].slice(0, MOST_NAMES).map((name) => `$${name}`);
    if (names.length > 1) return `${names.join(', ')} are not set, so they expanded to nothing`;
    return names[0] && `${names[0]} is not set, so it expanded to nothing`;
  },
};

const outsideQuotes = (name: string, pattern: RegExp, message: string): Rule<Call> => ({
  name,
  check: ({ text }) => (pattern.test(text.replace(/'[^']*(?:'|$)|#.*/g, '')) ? message : undefined),
});

const unnormalisedName: Rule<Call> = {
  name: 'unnormalised-name',
  check(call) {
    for (const { value } of pathsOf(call).filter((word) => /[^ -~]/.test(word.value))) {
      const wanted = call.around.mkAbs(value);
      const isTwin = (file: string): boolean =>
        file !== wanted && file.normalize() === wanted.normalize();
      if (!call.around.paths().some(isTwin)) continue;
      return `a file is named like ${value}, but with its accents composed the other way (Unicode NFC against NFD)`;
    }
    return undefined;
  },
};

export const LINE_HINTS: readonly Rule<Call>[] = [
  unsetVariable,
  outsideQuotes(
    'double-quotes',
    /"/,
    `double quotes are ordinary characters here; only single quotes quote: 'a b'`,
  ),
  outsideQuotes(
    'curly-quotes',
    /[\u2018\u201c]/,
    `curly quotes are ordinary characters; only straight single quotes quote: 'a b'`,
  ),
  {
    name: 'no-break-space',
    check: ({ text }) =>
      text.includes('\u00a0')
        ? 'the line has a no-break space (U+00A0), which is not a space to a script'
        : undefined,
  },
  hashInWord,
  unnormalisedName,
];
