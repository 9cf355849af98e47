import { isUtf8 } from 'node:buffer';
import { type Bytes, endsLine, splitLines, toBuffer, withFinalNewline } from '../../util/bytes';
import { findSections } from './markers';

/** Whether the data has a line that an archive would take for a file marker. */
export function needsQuote(data: Bytes): boolean {
  return findSections(withFinalNewline(toBuffer(data))).length > 0;
}

/** Puts `>` before each line. Throws unless the data is UTF-8 and ends in a newline. */
export function quote(input: Bytes): Buffer {
  const data = toBuffer(input);
  if (!endsLine(data)) throw new Error('data has no final newline');
  if (!isUtf8(data)) throw new Error('data contains non-UTF-8 characters');
  return quoteLines(data);
}

export function quoteLines(data: Buffer): Buffer {
  const lines = splitLines(data.toString('latin1'));
  return Buffer.from(lines.map((line) => `>${line}`).join(''), 'latin1');
}

/** Reverses `quote`. */
export function unquote(input: Bytes): Buffer {
  const text = toBuffer(input).toString('latin1');
  if (text !== '' && !(text.startsWith('>') && text.endsWith('\n'))) {
    throw new Error('data does not appear to be quoted');
  }
  return Buffer.from(text.replaceAll('\n>', '\n').slice(1), 'latin1');
}
