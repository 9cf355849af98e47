import fs from 'node:fs';
import { Readable, Writable, type WritableOptions } from 'node:stream';
import { errorCode } from '../../../text/errors';
import type { Leftovers } from './leftovers';

// Taken now, since a program may patch them.
const { openSync, closeSync, readSync, writeSync } = fs;
const { O_RDONLY, O_WRONLY, O_APPEND } = fs.constants;

/** Points descriptors 0, 1 and 2 at other files. Node has no dup2, but open takes the lowest. */
export function reopen(paths: readonly string[]): void {
  for (const [fd, path] of paths.entries()) {
    try {
      closeSync(fd);
    } catch {
      // The program had closed it.
    }
    const opened = openSync(path, fd === 0 ? O_RDONLY : O_WRONLY | O_APPEND);
    if (opened !== fd) throw new Error(`descriptor ${fd} was taken by another thread`);
  }
}

/** A child that inherits a descriptor may make it non-blocking. */
function retrying(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/**
 * `process.stdin`, `stdout` and `stderr` for a worker. They stay the same objects, for modules
 * that hold on to them, and keep nothing back, so their order with descriptor writes is kept.
 */
export class StandardStreams {
  readonly stdin = Object.assign(new Readable(), { fd: 0, ref: itself, unref: itself });
  readonly stdout = this.#output(1);
  readonly stderr = this.#output(2);
  hasWritten = false;

  constructor(private readonly leftovers: Leftovers) {
    for (const name of ['stdin', 'stdout', 'stderr'] as const) {
      const get = (): unknown => this[name];
      Object.defineProperty(process, name, { get, configurable: true, enumerable: true });
    }
    // A preloaded module may already have tied the console to Node's own streams. Ignoring no
    // errors, it passes no callback, so any callback of a write is the program's.
    Object.assign(console, { _stdout: this.stdout, _stderr: this.stderr, _ignoreErrors: false });
  }

  /** Running a stream's constructor again gives it a fresh state. */
  renew(): void {
    Reflect.apply(Readable, this.stdin, [{ read: () => setImmediate(() => this.#read()) }]);
    for (const stream of [this.stdout, this.stderr]) {
      Reflect.apply(Writable, stream, [this.#writingTo(stream.fd)]);
    }
  }

  #output(fd: number): Writable & { fd: number } {
    const stream = new Writable();
    const write = (...args: unknown[]): boolean => {
      if (typeof args.at(-1) === 'function') this.leftovers.hasQueuedWork = true;
      return Reflect.apply(Writable.prototype.write, stream, args);
    };
    const destroySoon = (): unknown => stream.end();
    return Object.assign(stream, {
      fd,
      write,
      destroySoon,
      ref: itself,
      unref: itself,
      _isStdio: true,
    });
  }

  #read(): void {
    const chunk = Buffer.allocUnsafe(65_536);
    const count = retrying(() => readSync(0, chunk));
    this.stdin.push(count > 0 ? chunk.subarray(0, count) : null);
  }

  #writingTo(fd: number): WritableOptions {
    return {
      write: (data: Buffer, _encoding, done) => {
        this.hasWritten = true;
        let failure: Error | undefined;
        try {
          for (let written = 0; written < data.length; ) {
            written += retrying(() => writeSync(fd, data, written));
          }
        } catch (error) {
          failure = error as Error;
        }
        this.leftovers.asOurs(() => done(failure));
      },
      // Like Node's own, they can be written to again after they were ended.
      destroy(error, done) {
        done(error);
        (this as Writable & { _undestroy(): void })._undestroy();
      },
    };
  }
}

function itself<T>(this: T): T {
  return this;
}
