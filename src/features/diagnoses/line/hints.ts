// Habits from the shell, and pasted typography, that explain why a line failed.

import type { Word } from '../../../core/language/lexer';
import type { Clue, ParsedLine } from '../../../core/line';
import type { Registry } from '../../../core/registry';
import type { Script } from '../../../core/script';
import { tryStat } from '../../../util/files';
import { regexpFault } from '../../match/regexp';
import { differenceHints } from '../comparison/difference';
import { missedMatchHints } from '../comparison/missed-match';
import { READ_AS_PATTERN } from '../comparison/near-miss';
import { allMessages, firstMessage, type Rule } from '../rule';
import { hashInWord } from './cut-by-hash';
import { type ExaminedLine, pathsOf, patternOf } from './examined-line';
import { unknownCommandHints, unknownConditionHints } from './unknown-name';

const MOST_NAMES = 8;

const unsetVariable: Rule<ExaminedLine> = {
  name: 'unset-variable',
  check({ unset }) {
    const names = [...unset].slice(0, MOST_NAMES).map((name) => `$${name}`);
    if (names.length > 1) return `${names.join(', ')} are not set, so they expanded to nothing`;
    return names[0] && `${names[0]} is not set, so it expanded to nothing`;
  },
};

const outsideQuotes = (name: string, pattern: RegExp, message: string): Rule<ExaminedLine> => ({
  name,
  check: ({ text }) => (pattern.test(text.replace(/'[^']*(?:'|$)|#.*/g, '')) ? message : undefined),
});

const unnormalisedName: Rule<ExaminedLine> = {
  name: 'unnormalised-name',
  check(line) {
    for (const { value } of (line.kind === 'program' ? line.args : pathsOf(line)).filter((word) =>
      /[^ -~]/.test(word.value),
    )) {
      const wanted = line.around.mkAbs(value);
      const isTwin = (file: string): boolean =>
        file !== wanted && file.normalize() === wanted.normalize();
      if (!line.around.paths().some(isTwin)) continue;
      return `a file is named like ${value}, but with its accents composed the other way (Unicode NFC against NFD)`;
    }
    return undefined;
  },
};

const execAssignment: Rule<ExaminedLine> = {
  name: 'exec-assignment',
  check({ name, args }) {
    if (name !== 'exec' || !/^(?:export$|[A-Za-z_]\w*=)/.test(args[0]?.raw ?? '')) return undefined;
    return 'exec is not a shell; set a variable on a line of its own, as "env NAME=value"';
  },
};

const bracketedStatus: Rule<ExaminedLine> = {
  name: 'bracketed-status',
  check: ({ text }) =>
    /^\s*\[\d+\]/.test(text)
      ? 'brackets hold a condition; to check a status, put "!" before the command and "status N" after it'
      : undefined,
};

const copiedFolder: Rule<ExaminedLine> = {
  name: 'copied-folder',
  check({ kind, name, args, around }) {
    if (kind !== 'built-in' || name !== 'cp' || args[0]?.value === '-r') return undefined;
    const isFolder = ({ value }: Word): boolean => !!tryStat(around.mkAbs(value))?.isDirectory();
    return args.slice(0, -1).some(isFolder) ? 'to copy a folder, write "cp -r"' : undefined;
  },
};

const LINE_HINTS: readonly Rule<ExaminedLine>[] = [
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
  copiedFolder,
  unnormalisedName,
];

interface Context {
  readonly registry: Registry<Script>;
  readonly workDir: string;
  isProgram(name: string): boolean;
}

function clueHints(line: ParsedLine, clue: Clue | undefined, context: Context): string[] {
  switch (clue?.kind) {
    case 'unknown-command':
      return unknownCommandHints(context.registry, line, context.isProgram);
    case 'unknown-condition':
      return unknownConditionHints(context.registry, clue.name);
    case 'no-match':
      return missedMatchHints(clue);
    case 'difference':
      return differenceHints({ ...clue, workDir: clue.isExpanded ? undefined : context.workDir });
    default:
      return [];
  }
}

/** There is no clue if the pattern did not compile. */
function patternHints(line: ExaminedLine, clue: Clue | undefined): string[] {
  if (!patternOf(line) || (clue && clue.kind !== 'no-match')) return [];
  const name = pathsOf(line)[0]?.value ?? line.name;
  const data = clue?.text.data ?? line.around.stream(name) ?? line.around.contentOf(name);
  if (!data || (!clue && !regexpFault(patternOf(line)?.value ?? ''))) return [];
  return firstMessage(READ_AS_PATTERN, { line, text: { name, data } });
}

export function failedLineHints(
  line: ExaminedLine,
  clue: Clue | undefined,
  context: Context,
): string[] {
  return [
    ...clueHints(line, clue, context),
    ...patternHints(line, clue),
    ...allMessages(LINE_HINTS, line),
  ];
}
