import { isUtf8 } from 'node:buffer';
import {
  type Bytes,
  endsLine,
  LF,
  splitLines,
  toBuffer,
  toText,
  withFinalNewline,
} from '../../util/bytes';
import { trimSpace } from '../../util/go-strings';

/** Where one file lies in an archive's bytes. */
export interface Section {
  readonly name: string;
  readonly markerStart: number;
  readonly start: number;
  readonly end: number;
}

const CR = 0x0d;
const OPEN = Buffer.from('-- ');
const CLOSE = Buffer.from(' --');
const LINE_THAT_OPENS = Buffer.from(`\n${OPEN}`);

export function findSections(data: Buffer): Section[] {
  const sections: { -readonly [K in keyof Section]: Section[K] }[] = [];
  let markerStart = 0;
  do {
    const newline = data.indexOf(LF, markerStart);
    const lineEnd = newline < 0 ? data.length : newline - (data[newline - 1] === CR ? 1 : 0);
    const name = markerName(data, markerStart, lineEnd);
    if (name !== '') {
      const previous = sections.at(-1);
      if (previous) previous.end = markerStart;
      sections.push({ name, markerStart, start: newline + 1 || data.length, end: data.length });
    }
    markerStart = data.indexOf(LINE_THAT_OPENS, markerStart) + 1;
  } while (markerStart > 0);
  return sections;
}

const hasAt = (data: Buffer, at: number, part: Buffer): boolean =>
  part.every((byte, index) => data[at + index] === byte);

function markerName(data: Buffer, lineStart: number, lineEnd: number): string {
  const start = lineStart + OPEN.length;
  const end = lineEnd - CLOSE.length;
  const isMarker = start < end && hasAt(data, lineStart, OPEN) && hasAt(data, end, CLOSE);
  return isMarker ? trimSpace(toText(data.subarray(start, end))) : '';
}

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
