// Tells values that vary by nature, such as times and ids, from words, which may report a fault.

/** Text that two tokens share, and pairs of what they have in its place. */
export type Pieces = readonly (string | readonly [was: string, now: string])[];

const DAY = '(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)';
const MONTH = '(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)';
const DATE = String.raw`\d{1,4}[-/.]\d\d?[-/.]\d{1,4}(?:T|,? )|(?:${DAY},? )?(?:${MONTH} +\d\d?|\d\d? ${MONTH}),? (?:\d{4},? )?`;
const ZONE = String.raw`Z|[+-]\d\d:?\d\d| [AP]M\b| [A-Z]{3,4} \d{4}\b`;
/** With its date, which two runs share and the next day's does not. */
const TIME = String.raw`(?:${DATE})?\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?!\d)(?:${ZONE})*`;
const TOKEN = new RegExp(String.raw`${TIME}|(?:[\p{L}\p{N}_-]|(?<=\d)[.,](?=\d))+| +|.`, 'gsu');

const WHOLE_TIME = new RegExp(`^${TIME}$`, 'u');
const UUID = /^(.*?)([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})(.*)$/i;
const NUMBER = /(\d+(?:[.,]\d+)*)/;
const QUANTITY = /^(?:[\d.,]+(?:[nu\u00b5m]?s|[mh]|[kKMG]i?B|B))+$/;
const HEX = /^(?:0x)?[\da-f]{6,}$/i;
/** As `broken`, `isReady`, `ENOENT` and `pass2`. */
const WORD = /^(?:[_-]?(?:[A-Z]?[a-z]{2,}(?:[A-Z][a-z]{2,})*|[A-Z]{2,})\d*)+$/;
const LONGEST_WORD = 24;

export const tokensOf = (line: string): string[] => line.match(TOKEN) ?? [];

/** Undefined if the two tokens differ in more than a value. */
export function varyingParts(a: string, b: string): Pieces | undefined {
  const both = (form: RegExp): boolean => form.test(a) && form.test(b);
  if (both(WHOLE_TIME) || both(/^ +$/)) return [[a, b]];
  const [[, head = '', id, tail = ''] = [], [, otherHead, otherId, otherTail] = []] = [a, b].map(
    (token) => (token.length < 200 && UUID.exec(token)) || [],
  );
  if (id && otherId && head === otherHead && tail === otherTail)
    return [head, [id, otherId], tail].filter(Boolean) as Pieces;
  return pairwise(a, b, /([_-])/, varyingWord) ?? (areIds(a, b) ? [[a, b]] : undefined);
}

function varyingWord(a: string, b: string): Pieces | undefined {
  if (HEX.test(a) && HEX.test(b) && (a.length === b.length || /\d/.test(a + b))) return [[a, b]];
  const isNumber = (text: string): boolean => /^\d/.test(text);
  const numbers = pairwise(a, b, NUMBER, (x, y) =>
    isNumber(x) && isNumber(y) ? [[x, y]] : undefined,
  );
  if (numbers) return numbers;
  return (QUANTITY.test(a) && QUANTITY.test(b)) || areIds(a, b) ? [[a, b]] : undefined;
}

function areIds(a: string, b: string): boolean {
  const isRandom = (text: string): boolean =>
    /^[\w-]{6,}$/.test(text) &&
    (text.length > LONGEST_WORD ? /\d|[A-Z]{2}[a-z]/.test(text) : !WORD.test(text));
  return a.length === b.length && isRandom(a) && isRandom(b);
}

/** Splits both alike, and has `vary` explain each piece in which they differ. */
function pairwise(
  a: string,
  b: string,
  separator: RegExp,
  vary: (a: string, b: string) => Pieces | undefined,
): Pieces | undefined {
  const [left = [], right = []] = [a, b].map((text) => text.split(separator).filter(Boolean));
  if (left.length !== right.length) return undefined;
  const pieces = left.map((text, at) =>
    text === right[at] ? [text] : vary(text, right[at] as string),
  );
  return pieces.every((one) => one !== undefined) ? pieces.flat() : undefined;
}
