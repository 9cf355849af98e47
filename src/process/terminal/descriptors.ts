// Two system calls that Node lacks. They are needed, and known to work, only on Linux.
const [F_SETFD, FD_CLOEXEC, POLLIN] = [2, 1, 1];

interface Library {
  func(declaration: string): (...args: unknown[]) => number;
}

export interface DescriptorCalls {
  closeOnExec(fd: number): void;
  isReadable(fd: number): boolean;
}

/** Undefined without the optional package koffi. */
export function descriptorCalls(): DescriptorCalls | undefined {
  if (process.platform !== 'linux') return undefined;
  try {
    const libc: Library = require('koffi').load('libc.so.6');
    const fcntl = libc.func('int fcntl(int, int, ...)');
    const poll = libc.func('int poll(void *, unsigned long, int)');
    return {
      closeOnExec: (fd) => fcntl(fd, F_SETFD, 'int', FD_CLOEXEC),
      isReadable(fd) {
        // struct pollfd { int fd; short events; short revents; }
        const request = new Int16Array(new Int32Array([fd, 0]).buffer);
        request[2] = POLLIN;
        return poll(request, 1, 0) > 0 && ((request[3] ?? 0) & POLLIN) !== 0;
      },
    };
  } catch {
    return undefined;
  }
}
