import { loadLibrary } from '../../core/process/native/libc';

const POLLIN = 1;

type Poll = (request: Int16Array, count: number, timeout: number) => number;

/** A test of whether a read would return at once. Undefined unless this is Linux with koffi. */
export function loadReadableTest(): ((fd: number) => boolean) | undefined {
  if (process.platform !== 'linux' || process.versions.bun !== undefined) return undefined;
  try {
    const poll = loadLibrary().func('poll', 'int', ['void *', 'unsigned long', 'int']) as Poll;
    return (fd) => {
      // struct pollfd { int fd; short events; short revents; }
      const request = new Int16Array(Int32Array.of(fd, 0).buffer).fill(POLLIN, 2, 3);
      return poll(request, 1, 0) > 0 && ((request[3] ?? 0) & POLLIN) !== 0;
    };
  } catch {
    return undefined;
  }
}
