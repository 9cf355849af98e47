import { loadLibrary } from '../../../core/process/native/koffi';
import type { Internal } from './node-internals';

// The same on every Linux that koffi is built for.
const PIDFD_OPEN = 434;
const PIDFD_GETFD = 438;
const F_GETFL = 3;
const F_SETFL = 4;

/**
 * Takes a shim's streams where they are sockets, as Node gives its children. Those cannot be
 * opened through /proc. Throws without koffi, or where Linux does not allow it.
 */
export class BorrowedSockets {
  readonly #syscall: (number: number, a: number, b: number, c: number) => number;
  readonly #fcntl: (fd: number, command: number, value: number) => number;
  readonly #dup2: (from: number, to: number) => number;
  readonly #close: (fd: number) => number;
  #flags: (readonly [fd: number, flags: number])[] = [];

  constructor() {
    const libc = loadLibrary();
    const bind = (name: string, type: string, count: number): Internal =>
      libc.func(name, type, Array(count).fill(type));
    this.#syscall = bind('syscall', 'long', 4);
    this.#fcntl = bind('fcntl', 'int', 3);
    this.#dup2 = bind('dup2', 'int', 2);
    this.#close = bind('close', 'int', 1);
  }

  /** `from` has the shim's descriptor for each standard stream that is a socket. */
  take(pid: number, from: readonly (number | null)[]): void {
    const handle = this.#syscall(PIDFD_OPEN, pid, 0, 0);
    for (const [fd, theirs] of from.entries()) {
      if (theirs === null) continue;
      const copy = this.#syscall(PIDFD_GETFD, handle, theirs, 0);
      if (copy < 0 || this.#dup2(copy, fd) < 0) throw new Error('a socket cannot be borrowed');
      this.#close(copy);
      this.#flags.push([fd, this.#fcntl(fd, F_GETFL, 0)]);
    }
    this.#close(handle);
  }

  /** Node makes its streams non-blocking, which others that share them would notice. */
  restore(): void {
    const flags = this.#flags;
    this.#flags = [];
    for (const [fd, value] of flags) this.#fcntl(fd, F_SETFL, value);
  }
}
