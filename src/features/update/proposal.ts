import { type Rewrite, UNQUOTE } from '../../core/goldens';
import type { Draft } from '../../core/hooks';
import type { Replacement } from '../../core/state/secrets';
import { needsQuote, quoteLines } from '../../core/txtar/markers';
import { endsLine, withFinalNewline } from '../../util/bytes';
import type { StoredContent } from '../diagnoses/update/stored-content';
import { TRIM_NEWLINE } from './rewrites';

/** Values that must not be stored: references can stand for some, the others are blotted out. */
export interface ValuesToReplace {
  readonly workDir: string;
  readonly references: readonly Replacement[];
  readonly masks: readonly Replacement[];
}

/** How one kind of comparison reads a golden file, and what it would have there. */
export interface Reading {
  readonly format: Draft['format'];
  readonly ignoresLineEnds?: boolean;
  isMetBy(golden: Buffer): boolean;
  /** `variables` are the references in it, if this kind of comparison expands none. */
  content(toReplace: ValuesToReplace): {
    readonly data: Buffer;
    readonly variables?: readonly string[];
  };
}

/** One comparison with a golden file. */
export interface GoldenComparison {
  /** The file as the comparison names it. */
  readonly want: string;
  readonly actual: Buffer;
  /** The file's content when it was compared. */
  readonly found: Buffer;
  readonly reading: Reading;
  readonly isOfTree?: boolean;
}

export interface LineComparison extends GoldenComparison {
  readonly line: number;
  /** What the script had done to the file by then. */
  readonly rewrites: readonly Rewrite[];
  readonly variables: ReadonlyMap<string, string>;
}

/** Content for a section, and what the script still needs before it will pass with it. */
export type Proposal = Pick<
  StoredContent,
  'want' | 'stored' | 'needsUnquote' | 'needsTrim' | 'variables' | 'isInexact'
>;

/** The file that a comparison would see if the section held `stored`. */
export function asSeen(stored: Buffer, rewrites: readonly Rewrite[]): Buffer | undefined {
  try {
    return rewrites.reduce((data, rewrite) => rewrite.apply(data), stored);
  } catch {
    return undefined;
  }
}

export function isMet({ rewrites, reading }: LineComparison, stored: Buffer): boolean {
  const seen = asSeen(stored, rewrites);
  return seen !== undefined && reading.isMetBy(seen);
}

export function propose(
  compared: LineComparison,
  toReplace: ValuesToReplace,
  isCrlf: boolean,
): Proposal {
  const { rewrites, want, reading } = compared;
  const { data, variables = [] } = reading.content(toReplace);
  const needsTrim = !endsLine(data) && !rewrites.includes(TRIM_NEWLINE);
  let stored = needsTrim ? TRIM_NEWLINE.undo(data) : data;
  stored = withFinalNewline(rewrites.reduceRight((text, rewrite) => rewrite.undo(text), stored));
  const needsUnquote = !rewrites.includes(UNQUOTE) && needsQuote(stored);
  if (needsUnquote) stored = quoteLines(stored);
  if (isCrlf && reading.ignoresLineEnds)
    stored = Buffer.from(stored.toString('latin1').replace(/\r?\n/g, '\r\n'), 'latin1');
  const isExplained = needsTrim || needsUnquote || variables.length > 0;
  const isInexact = !isExplained && !isMet(compared, stored);
  return { want, stored, needsUnquote, needsTrim, variables, isInexact };
}
