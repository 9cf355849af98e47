import fs from 'node:fs';
import net from 'node:net';
import { Readable, Writable } from 'node:stream';
import { isMainThread } from 'node:worker_threads';
import { delay, nextTurn } from '../system/clock';
import { errorCode } from '../text/errors';

const POLL_MS = 1;
const PIPE_SIZE = 65_536;

// Bun's sockets cannot take over a pipe. A worker thread's can, but when the thread ends it
// closes the descriptor a second time, whoever has it by then.
const MUST_POLL = process.versions.bun !== undefined || !isMainThread;

function withoutBlocking(fd: number, access: number): number {
  try {
    return fs.openSync(`/proc/self/fd/${fd}`, access | fs.constants.O_NONBLOCK);
  } finally {
    fs.closeSync(fd);
  }
}

/** Tries until the pipe is ready. Resolves to the bytes moved, or 0 once `stream` is destroyed. */
async function whenReady(stream: Readable | Writable, move: () => number): Promise<number> {
  // A program that never stops writing must not keep timers from firing.
  await nextTurn();
  for (; !stream.destroyed; await delay(POLL_MS)) {
    try {
      return move();
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
    }
  }
  return 0;
}

const closing =
  (fd: number) =>
  (error: Error | null, done: (error: Error | null) => void): void => {
    fs.closeSync(fd);
    done(error);
  };

/** A stream that reads a pipe, and owns the descriptor. */
export function readEnd(given: number): Readable {
  if (!MUST_POLL) return new net.Socket({ fd: given, readable: true, writable: false });
  const fd = withoutBlocking(given, fs.constants.O_RDONLY);
  const chunk = Buffer.allocUnsafe(PIPE_SIZE);
  return new Readable({
    destroy: closing(fd),
    read() {
      whenReady(this, () => fs.readSync(fd, chunk)).then(
        (count) => this.push(count > 0 ? Buffer.from(chunk.subarray(0, count)) : null),
        (error) => this.destroy(error),
      );
    },
  });
}

/** A stream that writes to a pipe, and owns the descriptor. */
export function writeEnd(given: number): Writable {
  if (!MUST_POLL) return new net.Socket({ fd: given, readable: false, writable: true });
  const fd = withoutBlocking(given, fs.constants.O_WRONLY);
  const send = async (stream: Writable, data: Buffer): Promise<void> => {
    for (let sent = 0; sent < data.length && !stream.destroyed; ) {
      sent += await whenReady(stream, () => fs.writeSync(fd, data, sent));
    }
  };
  return new Writable({
    destroy: closing(fd),
    write(data, _encoding, done) {
      send(this, data).then(() => done(), done);
    },
  });
}
