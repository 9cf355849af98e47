import { toBuffer } from '../text/bytes';
import {
  ESCAPED,
  joinTexts,
  type Part,
  parseTemplate,
  textPart,
  type Vocabulary,
} from './template';

/** Text that a page should not spell out, and the part that stands for it. */
export type StandIn = readonly [text: string, part: Part];

// What a console fence reads as a command, a continuation, stderr or a status.
const FENCE_SYNTAX = /^(?:[$>!](?:\s|$)|\?\s+\d+$|\[\d+\]$)/;
const UNPRINTABLE = /(?!\t)[^ -~\u{80}-\u{10ffff}]|\p{Surrogate}/gu;

/** A line of output as parts. Longer stand-ins go first, so that none breaks up another. */
export function toParts(line: string, standIns: readonly StandIn[]): Part[] {
  const present = standIns.filter(([text]) => line.includes(text));
  const [longest, ...others] = present.sort((a, b) => b[0].length - a[0].length);
  if (!longest) return [textPart(line)];
  return line
    .split(longest[0])
    .flatMap((piece) => [longest[1], ...toParts(piece, others)])
    .slice(1);
}

const spelling = (part: Part): string => (part.kind === 'text' ? part.text : part.source);

/** The line that a page reads as exactly these parts, escaped only if it must be. */
export function writeLine(given: readonly Part[], vocabulary: Vocabulary): string {
  const parts = joinTexts(given);
  const plain = parts.map(spelling).join('');
  if (readsAs(plain, parts, vocabulary)) return plain;
  const escaped = parts.map((part) =>
    part.kind === 'text' ? escapeText(part.text, vocabulary) : part.source,
  );
  return escaped.join('').replace(/^[$>!]/, '\\$&') + ESCAPED;
}

function readsAs(line: string, parts: readonly Part[], vocabulary: Vocabulary): boolean {
  if (FENCE_SYNTAX.test(line) || line.search(UNPRINTABLE) >= 0) return false;
  const read = parseTemplate(line, vocabulary);
  if (read.isGap || read.regexp !== undefined || read.parts.length !== parts.length) return false;
  return read.parts.every((part, index) => {
    const meant = parts[index] as Part;
    return part.kind === meant.kind && spelling(part) === spelling(meant);
  });
}

function escapeText(text: string, { hasBareEllipsis }: Vocabulary): string {
  return text
    .replace(hasBareEllipsis ? /[\\[.]|\{(?=\{)/g : /[\\[]|\{(?=\{)/g, '\\$&')
    .replace(UNPRINTABLE, (byte) => `\\x${toBuffer(byte).toString('hex')}`);
}
