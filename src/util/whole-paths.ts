// Finds a folder's path in output, as programs spell it. The patterns suit RE2 and JavaScript alike.
import { quoteMeta } from './go-strings';

/** On Windows: either slash, or the doubled backslash of JSON and of Node's `inspect`. */
export const EITHER_SLASH = String.raw`(?:/|\\{1,2})`;
export const URL_START = 'file:(?:///?)?';

const IN_NAME = /[\p{L}\p{M}\p{N}_~+@%-]$/u;
const CONTINUES_NAME = /^\.*[\p{L}\p{M}\p{N}_~+@%-]/u;
// These end in a letter, and are no part of the path: a colour, `\n` in a string, `-I`, a diff's sign.
const LEADS_UP = new RegExp(
  `(?:${'\x1b'}\\[[\\d;]*[A-Za-z]|\\\\[nrt]|(?:^|\\s)-[A-Za-z]|(?:^|\\s)[+@-]|//)$`,
);
const CONTEXT = 32;

const eitherCase = (letter: string): string => `[${letter.toLowerCase()}${letter.toUpperCase()}]`;

/** The pattern for `dir` as a path. */
export function pathPattern(dir: string, platform: string): string {
  if (platform !== 'win32') return quoteMeta(dir);
  return dir
    .split(/[\\/]/)
    .map(quoteMeta)
    .join(EITHER_SLASH)
    .replace(/^[a-z](?=:)/i, eitherCase);
}

/** The pattern for `dir` after `file://`. Programs differ in which characters they percent-encode. */
export function urlPattern(dir: string, platform: string): string {
  const spell = (character: string): string => {
    if (platform === 'win32' && /[\\/]/.test(character)) return EITHER_SLASH;
    if (/[\w./-]/.test(character)) return quoteMeta(character);
    const hex = Buffer.from(character).toString('hex').replace(/../g, '%$&');
    return `(?:${quoteMeta(character)}|${hex.replace(/[a-f]/g, eitherCase)})`;
  };
  const pattern = Array.from(dir, spell).join('');
  return platform === 'win32' ? `/?${pattern.replace(/^[a-z]/i, eitherCase)}` : pattern;
}

function isWhole(text: string, start: number, end: number): boolean {
  if (CONTINUES_NAME.test(text.slice(end, end + CONTEXT))) return false;
  const before = text.slice(Math.max(0, start - CONTEXT), start);
  return LEADS_UP.test(before) || !(IN_NAME.test(before) || /(?<!\.\.)\.$|\/$/.test(before));
}

/** Splits text where the pattern matches a whole path or its first folders, not a part of a name. */
export function splitAtPaths(text: string, pattern: RegExp): string[] {
  const pieces: string[] = [];
  let done = 0;
  for (const { index, 0: found } of text.matchAll(pattern)) {
    if (!isWhole(text, index, index + found.length)) continue;
    pieces.push(text.slice(done, index));
    done = index + found.length;
  }
  return [...pieces, text.slice(done)];
}
