import fs from 'node:fs';
import { type Bytes, toBuffer } from '../util/bytes';
import { pause } from '../util/clock';
import { errorCode } from '../util/errors';

export function isTerminal(fd: number): boolean {
  try {
    // Asked first, because loading node:tty takes longer than a short script does.
    if (!fs.fstatSync(fd).isCharacterDevice()) return false;
    return (require('node:tty') as typeof import('node:tty')).isatty(fd);
  } catch {
    return false;
  }
}

/** Writes everything before it returns, so that the process can exit at any time. */
export function writeAll(fd: number, data: Bytes): void {
  const bytes = toBuffer(data);
  // A Windows console takes UTF-8 only through Node's own stream.
  if (process.platform === 'win32' && fd <= 2 && isTerminal(fd)) {
    const stream = fd === 1 ? process.stdout : process.stderr;
    Object.getPrototypeOf(stream).write.call(stream, bytes);
    return;
  }
  for (let written = 0; written < bytes.length; ) {
    try {
      written += fs.writeSync(fd, bytes, written);
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
      pause(1);
    }
  }
}

export function printError(text: string): void {
  try {
    writeAll(2, text);
  } catch {
    // There is nowhere left to say so.
  }
}

/** Reads standard input to its end, or until it has more than `limit` bytes. */
export async function readInput(limit = Number.POSITIVE_INFINITY): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > limit) break;
  }
  return Buffer.concat(chunks);
}
