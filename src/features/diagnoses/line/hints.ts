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
    for (const { value } of (call.kind === 'program' ? call.args : pathsOf(call)).filter((word) =>
      /[^ -~]/.test(word.value),
    )) {
      const wanted = call.around.mkAbs(value);
      const isTwin = (file: string): boolean =>
        file !== wanted && file.normalize() === wanted.normalize();
      if (!call.around.paths().some(isTwin)) continue;
      return `a file is named like ${value}, but with its accents composed the other way (Unicode NFC against NFD)`;
    }
    return undefined;
  },
};

const execAssignment: Rule<Call> = {
  name: 'exec-assignment',
  check({ name, args }) {
    if (name !== 'exec' || !/^(?:export$|[A-Za-z_]\w*=)/.test(args[0]?.raw ?? '')) return undefined;
    return 'exec is not a shell; set a variable on a line of its own, as "env NAME=value"';
  },
};

const bracketedStatus: Rule<Call> = {
  name: 'bracketed-status',
  check: ({ text }) =>
    /^\s*\[\d+\]/.test(text)
      ? 'brackets hold a condition; to check a status, put "!" before the command and "status N" after it'
      : undefined,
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
  execAssignment,
  bracketedStatus,
  unnormalisedName,
];
