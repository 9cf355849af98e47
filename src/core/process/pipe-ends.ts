import fs from 'node:fs';
import net from 'node:net';
import type { Readable } from 'node:stream';
import { isMainThread } from 'node:worker_threads';
import { clearTimeout, setTimeout } from '../../util/clock';
import { errorCode } from '../../util/errors';
import type { Capture } from './capture';

const POLL_MS = 1;
const READS_PER_TURN = 64;
const scratch = Buffer.allocUnsafe(65_536);

// Bun's sockets cannot take over a pipe. A worker thread's can, but when the thread ends it
// closes the descriptor a second time, whoever has it by then.
const MUST_POLL = process.versions.bun !== undefined || !isMainThread;

/**
 * Our end of a pipe, which owns a non-blocking descriptor. Most processes move little data and
 * exit soon, so a socket, which costs as much as the rest of a call, is made only by `follow`.
 */
abstract class PipeEnd {
  /** Resolves once the end is closed, to whether all the data got through. */
  readonly closed: Promise<boolean>;
  #markClosed: ((isComplete: boolean) => void) | undefined;
  #socket: net.Socket | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(protected readonly fd: number) {
    this.closed = new Promise((resolve) => {
      this.#markClosed = resolve;
    });
  }

  /** Moves what can be moved now, and leaves the rest to the event loop. */
  follow(): void {
    if (!this.#markClosed || this.#socket) return;
    clearTimeout(this.#timer);
    try {
      // Bounded, or a program that never stops writing would keep timers from firing.
      for (let moves = 0; moves < READS_PER_TURN; moves++) {
        if (this.moveSome()) continue;
        this.close(true);
        return;
      }
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') this.close();
    }
    if (!this.#markClosed) return;
    if (MUST_POLL) this.#timer = setTimeout(() => this.follow(), POLL_MS);
    else this.#socket = this.continueOnSocket().on('error', () => this.close());
  }

  close(isComplete = false): void {
    if (!this.#markClosed) return;
    clearTimeout(this.#timer);
    if (this.#socket) this.#socket.destroy();
    else fs.closeSync(this.fd);
    this.#markClosed(isComplete);
    this.#markClosed = undefined;
  }

  /** False when there is no more to move. */
  protected abstract moveSome(): boolean;
  protected abstract continueOnSocket(): net.Socket;
}

export class ReadEnd extends PipeEnd {
  constructor(
    fd: number,
    private readonly capture: Capture,
  ) {
    super(fd);
  }

  protected moveSome(): boolean {
    return this.#keep(fs.readSync(this.fd, scratch));
  }

  protected continueOnSocket(): net.Socket {
    const onread = { buffer: scratch, callback: (count: number) => this.#keep(count) };
    const options = { fd: this.fd, readable: true, writable: false, onread };
    return new net.Socket(options).on('end', () => this.close(true)).resume();
  }

  /** Takes what a read left in `scratch`, and tells whether there was any. */
  #keep(count: number): boolean {
    if (count > 0) this.capture.append(scratch.subarray(0, count));
    return count > 0;
  }
}

/** A failed write only closes it: a process need not read its input. */
export class WriteEnd extends PipeEnd {
  constructor(
    fd: number,
    private unsent: Buffer,
  ) {
    super(fd);
  }

  protected moveSome(): boolean {
    this.unsent = this.unsent.subarray(fs.writeSync(this.fd, this.unsent));
    return this.unsent.length > 0;
  }

  protected continueOnSocket(): net.Socket {
    const socket = new net.Socket({ fd: this.fd, readable: false, writable: true });
    socket.write(this.unsent, (error) => this.close(!error));
    return socket;
  }
}

/** The same for input that comes bit by bit. It is rare, so a full pipe is simply polled. */
export class FedEnd {
  readonly #unsent: Buffer[] = [];
  #isFed = false;
  #isClosed = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly fd: number,
    feed: Readable,
  ) {
    feed.on('data', (data: Buffer) => {
      this.#unsent.push(data);
      this.follow();
    });
    feed.on('end', () => {
      this.#isFed = true;
      this.follow();
    });
  }

  follow(): void {
    if (this.#isClosed) return;
    clearTimeout(this.#timer);
    try {
      for (let data = this.#unsent[0]; data; data = this.#unsent[0]) {
        this.#unsent[0] = data.subarray(fs.writeSync(this.fd, data));
        if (this.#unsent[0].length === 0) this.#unsent.shift();
      }
      if (this.#isFed) this.close();
    } catch (error) {
      if (errorCode(error) === 'EAGAIN') this.#timer = setTimeout(() => this.follow(), POLL_MS);
      else this.close();
    }
  }

  close(): void {
    clearTimeout(this.#timer);
    if (!this.#isClosed) fs.closeSync(this.fd);
    this.#isClosed = true;
  }
}
