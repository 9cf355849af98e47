import { isUtf8 } from 'node:buffer';

/** A file's content as UTF-8, and the way back to the encoding in which it was saved. */
export interface Decoded {
  readonly data: Buffer;
  encode(data: Buffer): Buffer;
}

const UTF8_MARK = Buffer.of(0xef, 0xbb, 0xbf);

/** Throws, with the remedy, where the text cannot be read for sure. */
export function decodeText(saved: Buffer): Decoded {
  const decoded = decode(saved);
  // Read as one line, a script that starts with a comment would pass without running anything.
  if (!decoded.data.includes('\n') && /\r./s.test(decoded.data.toString('latin1'))) {
    throw new Error('the lines of the file end in CR alone; save it with LF line ends');
  }
  return decoded;
}

function decode(saved: Buffer): Decoded {
  const start = saved.toString('hex', 0, 4);
  if (start === 'fffe0000' || start === '0000feff') {
    throw new Error('the file is saved as UTF-32; save it as UTF-8');
  }
  if (start.startsWith('fffe')) return decodeUtf16(saved, (data) => data);
  if (start.startsWith('feff')) return decodeUtf16(saved, (data) => Buffer.from(data).swap16());
  if (/^(?:(?!00)..00(?!00)..00|00(?!00)..00(?!00)..)$/.test(start)) {
    throw new Error('the file looks like UTF-16 with no byte-order mark; save it as UTF-8');
  }
  if (!start.startsWith('efbbbf')) return { data: saved, encode: (data) => data };
  return { data: saved.subarray(3), encode: (data) => Buffer.concat([UTF8_MARK, data]) };
}

function decodeUtf16(saved: Buffer, toLittleEndian: (data: Buffer) => Buffer): Decoded {
  const text = saved.length % 2 === 0 ? toLittleEndian(saved).toString('utf16le', 2) : undefined;
  if (text === undefined || /[\ud800-\udfff]/u.test(text)) {
    throw new Error('the file has a UTF-16 byte-order mark but is not valid UTF-16');
  }
  return {
    data: Buffer.from(text),
    encode(data) {
      if (!isUtf8(data)) {
        throw new Error('the new content is not text, which a UTF-16 file cannot hold');
      }
      return toLittleEndian(Buffer.from(`\ufeff${data}`, 'utf16le'));
    },
  };
}
