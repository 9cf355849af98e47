import { isUtf8 } from 'node:buffer';

export type Bytes = string | Uint8Array;

export const EMPTY: Buffer = Buffer.alloc(0);
export const LF = 0x0a;

// A byte that is not UTF-8 travels through strings as a lone surrogate, as in Python.
const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;

/** Decodes UTF-8 so that `toBuffer` gives the same bytes back, valid or not. */
export function toText(data: Buffer): string {
  if (isUtf8(data)) return data.toString();
  let text = '';
  let validFrom = 0;
  for (let at = 0; at < data.length; ) {
    const width = sequenceWidth(data, at);
    if (width === 0) {
      text += data.toString('utf8', validFrom, at);
      text += String.fromCharCode(ESCAPE_BASE + data.readUInt8(at));
      validFrom = at + 1;
    }
    at += width || 1;
  }
  return text + data.toString('utf8', validFrom);
}

function sequenceWidth(data: Buffer, at: number): number {
  const lead = data.readUInt8(at);
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || ((data[at + 1] ?? 0) & 0xc0) !== 0x80) return 0;
  const width = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
  return isUtf8(data.subarray(at, at + width)) ? width : 0;
}

export function toBuffer(data: Bytes): Buffer {
  if (typeof data !== 'string') {
    if (!ArrayBuffer.isView(data)) {
      throw new TypeError(`expected a string or a Buffer, got ${typeof data}`);
    }
    return Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  }
  if (!ESCAPED_BYTE.test(data)) return Buffer.from(data);
  const parts = data.split(ESCAPED_BYTE);
  const encoded = Buffer.alloc(Buffer.byteLength(data));
  let length = 0;
  for (const [index, part] of parts.entries()) {
    if (index % 2 === 1) encoded[length++] = part.charCodeAt(0) - ESCAPE_BASE;
    else length += encoded.write(part, length);
  }
  return encoded.subarray(0, length);
}

/** The first byte in a result of `toText` that was not UTF-8. */
export function invalidByte(text: string): number | undefined {
  const found = ESCAPED_BYTE.exec(text);
  return found ? found[0].charCodeAt(0) - ESCAPE_BASE : undefined;
}

/** Makes a result of `toText` safe to hand to code that expects Unicode. */
export function wellFormed(text: string): string {
  return text.replace(/[\ud800-\udfff]/gu, '\ufffd');
}

export function endsLine(data: Buffer): boolean {
  return data.length === 0 || data.at(-1) === LF;
}

export function withFinalNewline(data: Buffer): Buffer {
  return endsLine(data) ? data : Buffer.concat([data, Buffer.of(LF)]);
}

/** Splits after each newline, so that joining the lines gives the text back. */
export function splitLines(text: string): string[] {
  const lines: string[] = [];
  for (let start = 0; start < text.length; ) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    lines.push(text.slice(start, end));
    start = end;
  }
  return lines;
}

export function countNewlines(data: Buffer): number {
  let count = 0;
  // With short lines, this is five times as fast as searching for each newline.
  for (let at = 0; at < data.length; at++) if (data[at] === LF) count++;
  return count;
}

export function formatSize(bytes: number): string {
  return bytes % 2 ** 20 === 0 ? `${bytes / 2 ** 20} MiB` : `${bytes} bytes`;
}
