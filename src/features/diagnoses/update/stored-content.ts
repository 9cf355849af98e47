// Why a script will not simply pass with the content that an update has stored.
import path from 'node:path';
import { quoteWord } from '../../../core/language/lexer';
import type { Rule } from '../rule';

export interface StoredContent {
  /** The file as the comparison names it. */
  readonly want: string;
  readonly stored: Buffer;
  /** It had to be quoted, or given a final newline, and the script does not undo that. */
  readonly needsUnquote: boolean;
  readonly needsTrim: boolean;
  /** The references that it was given, although the comparison expands none. */
  readonly variables: readonly string[];
  /** The comparison would fail on it for no reason above. */
  readonly isInexact: boolean;
  readonly workDir: string;
  /** The script's own lines end in CRLF. */
  readonly isCrlf: boolean;
  readonly isChangedByScript: boolean;
  readonly wasReadElsewhere: boolean;
}

const when = (
  name: string,
  check: (content: StoredContent) => string | false,
): Rule<StoredContent> => ({
  name,
  check: (content) => check(content) || undefined,
});

/** The part of the work directory's path that is new in each run. */
const randomPart = (workDir: string): string =>
  /^testscript-\d+$/.exec(path.basename(path.dirname(workDir)))?.[0] ?? workDir;

/** Their messages follow "NAME is updated, but ". */
export const STORED_CONTENT_WARNINGS: readonly Rule<StoredContent>[] = [
  when(
    'stored-with-variables',
    ({ variables }) =>
      variables.length > 0 && `it now refers to ${variables.join(' and ')}: compare it with cmpenv`,
  ),
  when(
    'stored-quoted',
    ({ needsUnquote, want }) =>
      needsUnquote &&
      `it has a file marker and was quoted: add "unquote ${quoteWord(want)}" before its first use`,
  ),
  when(
    'stored-with-newline',
    ({ needsTrim, want }) =>
      needsTrim &&
      `it should have no final newline: add "trimnl ${quoteWord(want)}" before the comparison`,
  ),
  when(
    'stored-inexactly',
    ({ isInexact }) => isInexact && 'it cannot be stored exactly, so the comparison will fail',
  ),
  when(
    'stored-temporary-path',
    ({ stored, workDir }) =>
      stored.includes(randomPart(workDir)) &&
      'it holds a temporary path that is not $WORK or below it, and that changes with each run: compare it with cmpmatch, and write [..] for the path',
  ),
  when(
    'mixed-line-ends',
    ({ isCrlf, stored }) =>
      isCrlf &&
      /(?<!\r)\n/.test(stored.toString('latin1')) &&
      'its lines end in LF, and those of the script in CRLF: convert the script to LF, and put "*.txtar -text" in .gitattributes so that Git leaves it so',
  ),
  when(
    'changed-by-script',
    ({ isChangedByScript }) =>
      isChangedByScript && 'the script changes it before the comparison, which may fail again',
  ),
  when(
    'read-elsewhere',
    ({ wasReadElsewhere }) =>
      wasReadElsewhere && 'another command read its old content: run the script again to check it',
  ),
];

export interface ReplacedContent {
  readonly old: Buffer | undefined;
  readonly stored: Buffer;
  readonly hasWildcards: boolean;
}

export const wildcardAsText: Rule<ReplacedContent> = {
  name: 'wildcard-as-text',
  check({ old, stored, hasWildcards }) {
    const lost = ['[..]', '"{...}"'].find((one) => old?.includes(one) && !stored.includes(one));
    if (hasWildcards || lost === undefined) return undefined;
    return `its ${lost} was plain text, and has been replaced: only cmpmatch has wildcards, and for JSON it takes -json`;
  },
};
