import { toBuffer } from '../text/bytes';
import {
  ANY,
  ESCAPED,
  joinTexts,
  type Part,
  parseTemplate,
  textPart,
  type Vocabulary,
} from './template';

/** Text that a page should not spell out, and the part that stands for it. */
export type StandIn = readonly [text: string, part: Part];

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
  if (!vocabulary.syntax.escapes) return withoutEscapes(parts, vocabulary);
  const escaped = parts.map((part) =>
    part.kind === 'text' ? escapeText(part.text, vocabulary) : part.source,
  );
  return escaped.join('').replace(/^[$>!]/, '\\$&') + ESCAPED;
}

/** A wildcard stands for each character that only an escape could spell. */
function withoutEscapes(parts: readonly Part[], vocabulary: Vocabulary): string {
  const hideName = (token: string): string => {
    const [read] = parseTemplate(token, vocabulary).parts;
    return read?.kind === 'text' ? token : ANY.source + token.slice(1);
  };
  const line = parts
    .map((part) =>
      part.kind === 'text'
        ? part.text.replace(/\[[\w-]+\]/g, hideName).replace(/\p{Surrogate}/gu, ANY.source)
        : part.source,
    )
    .join('');
  return vocabulary.syntax.reserved.test(line) ? ANY.source + line.slice(1) : line;
}

function readsAs(line: string, parts: readonly Part[], vocabulary: Vocabulary): boolean {
  if (vocabulary.syntax.reserved.test(line) || line.search(UNPRINTABLE) >= 0) return false;
  const read = parseTemplate(line, vocabulary);
  if (read.isGap || read.regexp !== undefined || read.parts.length !== parts.length) return false;
  return read.parts.every((part, index) => {
    const meant = parts[index] as Part;
    return part.kind === meant.kind && spelling(part) === spelling(meant);
  });
}

function escapeText(text: string, { syntax }: Vocabulary): string {
  return text
    .replace(syntax.bareEllipsis ? /[\\[.]|\{(?=\{)/g : /[\\[]|\{(?=\{)/g, '\\$&')
    .replace(UNPRINTABLE, (byte) => `\\x${toBuffer(byte).toString('hex')}`);
}
