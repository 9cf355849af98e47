import fs from 'node:fs';

type Stdio = (number | 'pipe' | 'ignore')[];

/** Descriptors that programs must not inherit, and that Node cannot mark so: terminals' masters. */
export class Withheld {
  readonly #unmarked = new Set<number>();

  constructor(private readonly mayUseKoffi: boolean) {}

  /** Returns the function to call as the descriptor is closed. */
  add(fd: number): () => void {
    const { closeOnExec } = require('./native/libc') as typeof import('./native/libc');
    if (this.mayUseKoffi && closeOnExec(fd)) return () => {};
    this.#unmarked.add(fd);
    return () => void this.#unmarked.delete(fd);
  }

  /** Calls `spawn` with a list that puts /dev/null in the place of each. */
  covering<T>(standard: Readonly<Stdio>, spawn: (stdio: Stdio) => T): T {
    if (this.#unmarked.size === 0) return spawn([...standard]);
    const devNull = fs.openSync('/dev/null', 'r');
    const cover = (fd: number): Stdio[number] => (this.#unmarked.has(fd) ? devNull : 'ignore');
    try {
      const length = Math.max(...this.#unmarked) + 1;
      return spawn(Array.from({ length }, (_, fd) => standard[fd] ?? cover(fd)));
    } finally {
      fs.closeSync(devNull);
    }
  }
}
