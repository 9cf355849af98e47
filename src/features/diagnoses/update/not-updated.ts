// Why an update left a comparison to fail.
import type { Statement } from '../../../core/language/lexer';
import type { Rule } from '../rule';

export interface FailedLine extends Pick<Statement, 'name' | 'expects'> {
  readonly message: string;
}

export const NOT_UPDATED_HINTS: readonly Rule<FailedLine>[] = [
  {
    name: 'negated-comparison',
    check: ({ name, expects, message }) =>
      name.startsWith('cmp') &&
      expects === 'failure' &&
      /do not differ|unexpectedly match/.test(message)
        ? `an update leaves "! ${name}" alone: it says what the content must not be, and not what it should be`
        : undefined,
  },
  {
    name: 'cmpregex',
    check: ({ name, message }) =>
      name === 'cmpregex' && !/^(?:usage|error parsing)/.test(message)
        ? 'cmpregex cannot be updated: its patterns may span lines, so nothing tells which of them to keep; edit the file, or use cmpmatch'
        : undefined,
  },
];

export const notInArchive = (want: string): string =>
  `${want} is not a file of the script's archive, so it was not updated`;
