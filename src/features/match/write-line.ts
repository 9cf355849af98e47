import { toBuffer } from '../../util/bytes';
import { ANY, ESCAPED, joinTexts, type Part, parseTemplate, type Vocabulary } from './template';

const UNPRINTABLE = /(?!\t)[^ -~\u{80}-\u{10ffff}]|\p{Surrogate}/gu;

const spelling = (part: Part): string => (part.kind === 'text' ? part.text : part.source);

/** The line that a page reads as exactly these parts, escaped only if it must be. */
export function writeLine(given: readonly Part[], vocabulary: Vocabulary): string {
  const any: Part = vocabulary.syntax.brackets ? ANY : { ...ANY, source: '...' };
  const parts = joinTexts(given).map((part) => (part === ANY ? any : part));
  const plain = parts.map(spelling).join('');
  if (readsAs(plain, parts, vocabulary)) return plain;
  if (!vocabulary.syntax.escapes) return withoutEscapes(parts, vocabulary, spelling(any));
  const escaped = parts.map((part) =>
    part.kind === 'text' ? escapeText(part.text, vocabulary) : part.source,
  );
  return escaped.join('').replace(/^[$>!]/, '\\$&') + ESCAPED;
}

/** A wildcard stands for each character that only an escape could spell. */
function withoutEscapes(parts: readonly Part[], vocabulary: Vocabulary, any: string): string {
  const hideName = (token: string): string => {
    const [read] = parseTemplate(token, vocabulary).parts;
    return read?.kind === 'text' ? token : any + token.slice(1);
  };
  const line = parts
    .map((part) =>
      part.kind === 'text'
        ? part.text.replace(/\[[\w-]+\]/g, hideName).replace(/\p{Surrogate}/gu, any)
        : part.source,
    )
    .join('');
  const isSyntax =
    vocabulary.syntax.reserved.test(line) || parseTemplate(line, vocabulary).isOnlyRegexp;
  return isSyntax ? any + line.slice(1) : line;
}

function readsAs(line: string, parts: readonly Part[], vocabulary: Vocabulary): boolean {
  if (vocabulary.syntax.reserved.test(line) || line.search(UNPRINTABLE) >= 0) return false;
  const read = parseTemplate(line, vocabulary);
  if (read.isGap || read.regexp !== undefined || read.parts.length !== parts.length) return false;
  return read.parts.every((part, index) => {
    const meant = parts[index] as Part;
    return (part.kind === 'text') === (meant.kind === 'text') && spelling(part) === spelling(meant);
  });
}

function escapeText(text: string, { syntax }: Vocabulary): string {
  return text
    .replace(syntax.bareEllipsis ? /[\\[.]|\{(?=\{)/g : /[\\[]|\{(?=\{)/g, '\\$&')
    .replace(UNPRINTABLE, (byte) => `\\x${toBuffer(byte).toString('hex')}`);
}
