import fs from 'node:fs';
import net from 'node:net';
import { Readable, Writable } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';

interface BunFile {
  stream(): ReadableStream;
  writer(): { write(data: Buffer): unknown; end(): unknown; unref(): void };
}

// Bun's sockets cannot take over a pipe. Its files can, and work on a copy of the descriptor.
const bun = (globalThis as { Bun?: { file(fd: number): BunFile } }).Bun;

/** A stream that reads a pipe, and closes the descriptor when it is destroyed. */
export function readEnd(fd: number): Readable {
  if (!bun) return new net.Socket({ fd, readable: true, writable: false });
  return Readable.fromWeb(bun.file(fd).stream()).once('close', () => fs.closeSync(fd));
}

/** A stream that takes one write for a pipe, and closes the descriptor when it is destroyed. */
export function writeEnd(fd: number): Writable {
  if (!bun) return new net.Socket({ fd, readable: false, writable: true });
  const sink = bun.file(fd).writer();
  fs.closeSync(fd);
  // A write cannot be called off, so one that is never read must not keep Bun running.
  sink.unref();
  const send = async (data: Buffer): Promise<void> => {
    try {
      await sink.write(data);
    } finally {
      await sink.end();
    }
  };
  return new Writable({ write: (data, _encoding, done) => send(data).then(() => done(), done) });
}
