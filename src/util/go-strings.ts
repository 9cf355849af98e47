import { invalidByte, toBuffer } from './bytes';

const LETTER_ESCAPES = new Map([
  ['a', '\x07'],
  ['b', '\b'],
  ['f', '\f'],
  ['n', '\n'],
  ['r', '\r'],
  ['t', '\t'],
  ['v', '\v'],
  ['\\', '\\'],
  ['"', '"'],
]);

const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');

/** Go's `%q`. */
export function goQuote(text: string): string {
  return `"${text.replace(/["\\]|[^\p{L}\p{M}\p{N}\p{P}\p{S} ]/gu, escapeCharacter)}"`;
}

function escapeCharacter(character: string): string {
  for (const [letter, meaning] of LETTER_ESCAPES) if (meaning === character) return `\\${letter}`;
  const byte = invalidByte(character);
  if (byte !== undefined) return `\\x${hex(byte, 2)}`;
  const code = character.codePointAt(0) ?? 0;
  if (code < 0x80) return `\\x${hex(code, 2)}`;
  return code < 0x10000 ? `\\u${hex(code, 4)}` : `\\U${hex(code, 8)}`;
}

/** Go's `%#q`: backquotes where they can hold the text. */
export function goBackquote(text: string): string {
  const needsEscapes = /[^\t -~\x80-\u{10ffff}]|[`\ufeff\p{Surrogate}]/u.test(text);
  return needsEscapes ? goQuote(text) : `\`${text}\``;
}

const ESCAPE = /(\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[0-3][0-7]{2}|.|$))/su;

/** Resolves the backslash escapes of a Go string literal. */
export function goUnescape(text: string): Buffer {
  const parts = text.split(ESCAPE);
  return Buffer.concat(parts.map((part, i) => (i % 2 === 1 ? resolve(part) : toBuffer(part))));
}

function resolve(sequence: string): Buffer {
  const letter = sequence.charAt(1);
  const simple = LETTER_ESCAPES.get(letter);
  if (simple !== undefined) return Buffer.from(simple);
  if (sequence.length > 3) {
    if (/\d/.test(letter)) return Buffer.of(Number.parseInt(sequence.slice(1), 8));
    const code = Number.parseInt(sequence.slice(2), 16);
    if (letter === 'x') return Buffer.of(code);
    const isSurrogate = code >= 0xd800 && code <= 0xdfff;
    if (code <= 0x10ffff && !isSurrogate) return Buffer.from(String.fromCodePoint(code));
  }
  throw new SyntaxError(`invalid escape ${sequence}; write \\\\ for a backslash`);
}

// JavaScript's trim() differs: it takes U+FEFF and leaves U+0085.
const SPACE = /[\t-\r \x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]/;

/** Go's `strings.TrimSpace`. */
export function trimSpace(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && SPACE.test(text.charAt(start))) start++;
  while (start < end && SPACE.test(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}

/** Go's `regexp.QuoteMeta`. */
export function quoteMeta(text: string): string {
  return text.replace(/[\\.+*?()|[\]{}^$]/g, '\\$&');
}

/** Go's order of strings, by UTF-8 bytes, which no locale changes. */
export function compareBytes(a: string, b: string): number {
  return Buffer.compare(toBuffer(a), toBuffer(b));
}
