// Tells a line that has changed from one that is unrelated.
import type { Template } from '../template';

const WORD = /\p{sc=Han}|[\p{L}\p{M}\p{N}]+/gu;
/** Anything but blanks, punctuation and the lines of a box. */
const MEANINGFUL = /[^\s\p{P}\p{Sm}\p{Sk}\u2500-\u257f]/u;
/** The start of a long line is enough to know it by. */
const COMPARED_CHARACTERS = 2000;

/** Whether a line checks more than that there is some line, or a rule or a bracket. */
export const isCheck = ({ isGap, parts }: Template): boolean =>
  !isGap &&
  parts.some((part) => (part.kind === 'text' ? MEANINGFUL.test(part.text) : part.kind !== 'any'));

export const hasWildcard = ({ parts }: Template): boolean =>
  parts.some(({ kind }) => kind !== 'text');

/** The plain text of an expected line, with a space for each wildcard. */
export const textOf = ({ parts }: Template): string =>
  parts.map((part) => (part.kind === 'text' ? part.text : ' ')).join('');

/** Words and numbers, in lower case. */
export const termsOf = (text: string): string[] =>
  text.slice(0, COMPARED_CHARACTERS).toLowerCase().match(WORD) ?? [];

/** Anything with a digit in it is a value, which may change while the line stays what it is. */
export const isWord = (term: string): boolean => !/\p{N}/u.test(term);

const wordsOf = (text: string): Set<string> => new Set(termsOf(text).filter(isWord));

/** The share of their words that the two have in common, from 0 to 1. */
function overlap(template: Template, line: string): number {
  const [old, now] = [wordsOf(textOf(template)), wordsOf(line)];
  if (old.size === 0) return now.size === 0 ? 1 : 0;
  const shared = [...old].filter((word) => now.has(word)).length;
  // A wildcard may stand for any number of the line's words.
  return shared / (hasWildcard(template) ? old.size : (old.size + now.size) / 2);
}

/** At most its values have changed, or something was added. */
export function hasAllWords(template: Template, line: string): boolean {
  return termsOf(textOf(template)).some(isWord) && overlap(template, line) === 1;
}

/** For a line that stands where the expected one did. */
export const resembles = (template: Template, line: string): boolean =>
  overlap(template, line) >= 0.5;

/** For a line anywhere in the output, where only its text shows that it is the expected one. */
export function closelyResembles(template: Template, line: string): boolean {
  const text = textOf(template);
  const [[first], [otherFirst]] = [wordsOf(text), wordsOf(line)];
  if (first === undefined) return false;
  const share = overlap(template, line);
  if (first !== otherFirst) return share >= 0.75;
  const label = /^[^:=]*[:=]/.exec(text)?.[0];
  return share > 0.5 || (share === 0.5 && label !== undefined && line.startsWith(label));
}
