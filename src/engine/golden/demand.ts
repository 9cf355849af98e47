import { expand, type Lookup } from '../../language/expand';
import { quoteWord } from '../../language/lexer';
import { endsLine, toBuffer, toText, withFinalNewline } from '../../text/bytes';
import { needsQuote, quoteLines } from '../../txtar/quote';
import { type Replacement, replaceEach } from '../environment/secrets';
import { type Rewrite, TRIM_NEWLINE, UNQUOTE } from './rewrites';
import { escapeText, updateTemplate } from './template';

/** What one comparison wants of a golden file. */
export interface Demand {
  readonly line: number;
  /** The file as the comparison names it. */
  readonly spelling: string;
  readonly actual: Buffer;
  /** The file's content when it was compared. */
  readonly found: Buffer;
  /** The variables, for `cmpenv`. */
  readonly lookup: Lookup | undefined;
  /** What the script had done to the file by then. */
  readonly rewrites: readonly Rewrite[];
}

/** Content for a section, and what the script still needs before it will pass with it. */
export interface Proposal {
  readonly stored: Buffer;
  readonly edits: readonly string[];
}

/** Values that must not be stored: references can stand for some, the others are blotted out. */
export interface Unstorable {
  readonly references: readonly Replacement[];
  readonly masks: readonly Replacement[];
}

/** The file that a comparison would see if the section held `stored`. */
export function asSeen(stored: Buffer, rewrites: readonly Rewrite[]): Buffer | undefined {
  try {
    return rewrites.reduce((data, rewrite) => rewrite.apply(data), stored);
  } catch {
    return undefined;
  }
}

export function isMet(demand: Demand, stored: Buffer): boolean {
  const seen = asSeen(stored, demand.rewrites);
  if (!seen) return false;
  return demand.actual.equals(demand.lookup ? toBuffer(expand(toText(seen), demand.lookup)) : seen);
}

export function propose(demand: Demand, unstorable: Unstorable): Proposal {
  const { rewrites, spelling } = demand;
  const edits: string[] = [];
  let stored = wantedContent(demand, unstorable, edits);
  const word = quoteWord(spelling);
  const needsTrim = !endsLine(stored) && !rewrites.includes(TRIM_NEWLINE);
  if (needsTrim) stored = TRIM_NEWLINE.undo(stored);
  stored = withFinalNewline(rewrites.reduceRight((data, rewrite) => rewrite.undo(data), stored));
  if (!rewrites.includes(UNQUOTE) && needsQuote(stored)) {
    stored = quoteLines(stored);
    edits.push(`it has a file marker and was quoted: add "unquote ${word}" before its first use`);
  }
  if (needsTrim) {
    edits.push(`it should have no final newline: add "trimnl ${word}" before the comparison`);
  }
  if (edits.length === 0 && !isMet(demand, stored)) {
    edits.push('it cannot be stored exactly, so the comparison will fail');
  }
  return { stored, edits };
}

function wantedContent(demand: Demand, unstorable: Unstorable, edits: string[]): Buffer {
  const { actual, lookup, found } = demand;
  const { references, masks } = unstorable;
  const occurs = ([value]: Replacement): boolean => actual.includes(toBuffer(value));
  if (!lookup && !references.some(occurs) && !masks.some(occurs)) return actual;
  const text = toText(actual);
  if (lookup) {
    return toBuffer(replaceEach(updateTemplate(toText(found), text, lookup, references), masks));
  }
  const variables = references.filter(occurs).map(([, reference]) => reference);
  if (variables.length === 0) return toBuffer(replaceEach(text, masks));
  edits.push(`it now refers to ${variables.join(' and ')}: compare it with cmpenv`);
  return toBuffer(replaceEach(escapeText(text, references), masks));
}
