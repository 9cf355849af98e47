// What a folder may hold and an archive cannot.
import { isUtf8 } from 'node:buffer';
import { quoteWord } from '../../../core/language/lexer';
import type { Rule } from '../rule';
import type { StoredContent } from './stored-content';

export interface TreeContent
  extends Pick<StoredContent, 'want' | 'needsUnquote' | 'needsTrim' | 'variables' | 'isInexact'> {
  readonly data: Buffer;
}

/** Their messages follow the file's name. */
export const TREE_CONTENT_REFUSALS: readonly Rule<TreeContent>[] = [
  {
    name: 'binary-file',
    check: ({ data }) =>
      isUtf8(data) && !data.includes(0)
        ? undefined
        : 'is not text; remove it before the comparison, or use -match with a section that holds only "..."',
  },
  {
    name: 'file-with-marker',
    check: ({ needsUnquote, want }) =>
      needsUnquote
        ? `has a "-- name --" line; use -match, or add its section and "unquote ${quoteWord(want)}"`
        : undefined,
  },
  {
    name: 'file-without-final-newline',
    check: ({ needsTrim, want }) =>
      needsTrim
        ? `has no final newline; use -match, or add its section and "trimnl ${quoteWord(want)}"`
        : undefined,
  },
  {
    name: 'file-with-varying-value',
    check: ({ variables, isInexact }) =>
      variables.length > 0 || isInexact
        ? 'holds the work directory or a redacted value; use -match'
        : undefined,
  },
];

/** Why no section can stand for this entry of a folder, whatever it holds. */
export function treeEntryFault(want: string, kind: string): string | undefined {
  if (/[\n\r\ufffd]|\s$/.test(want)) return 'has a name that a marker cannot hold';
  if (kind === 'file') return undefined;
  const advice = kind.startsWith('a link')
    ? `, or make the same link with "symlink ${quoteWord(want)} -> ..."`
    : '';
  return `is ${kind}; remove it before the comparison${advice}`;
}
