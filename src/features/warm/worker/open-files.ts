import fs from 'node:fs';

// Taken now, since a program may patch them.
const { openSync, closeSync, fstatSync, readdirSync, readFileSync, statSync } = fs;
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

export function hasClosedStream(): boolean {
  try {
    for (let fd = 0; fd <= 2; fd++) fstatSync(fd);
    return false;
  } catch {
    return true;
  }
}

/** How much of standard input has been read, where that is a file. Linux only. */
export function inputOffset(): number {
  try {
    return Number(/^pos:\s*(\d+)/.exec(readFileSync('/proc/self/fdinfo/0', 'utf8'))?.[1] ?? 0);
  } catch {
    return 0;
  }
}

/** Finds the descriptors that a call leaves open. */
export class OpenFiles {
  #ignored = new Set<string>();
  #count = 0;

  ignoreOpen(): void {
    this.#ignored = new Set(['0', '1', '2', ...readdirSync('/dev/fd').filter(isOpenFile)]);
  }

  findNew(): number[] {
    // Recent Linux gives the number of open descriptors as the folder's size.
    const count = process.platform === 'linux' ? statSync('/dev/fd').size : 0;
    if (count > 0 && count === this.#count) return [];
    const found = readdirSync('/dev/fd').filter((fd) => !this.#ignored.has(fd) && isOpenFile(fd));
    if (found.length === 0) this.#count = count;
    return found.map(Number);
  }
}

/** False if the descriptor is not that of a regular file. */
export function closeIfFile(fd: number): boolean {
  if (!fstatSync(fd).isFile()) return false;
  closeSync(fd);
  return true;
}

/** Devices do not count, since Node opens some for itself on first use. */
function isOpenFile(fd: string): boolean {
  try {
    // The listing's own descriptor is closed by now. On Linux, asking so spares an exception.
    const stats = statSync(`/dev/fd/${fd}`, { throwIfNoEntry: false });
    return !!stats && (stats.isFile() || stats.isFIFO() || stats.isSocket() || stats.isDirectory());
  } catch {
    // macOS answers EBADF for that, and for an event queue.
    return false;
  }
}

/** How much has been written to standard output and error, where those are files. */
export function outputSize(): number {
  const streams = hasClosedStream() ? [] : [fstatSync(1), fstatSync(2)];
  return streams.reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0);
}
