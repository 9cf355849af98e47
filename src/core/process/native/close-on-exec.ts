import { loadLibrary } from './libc';

const [F_SETFD, FD_CLOEXEC] = [2, 1];

/** Keeps a descriptor from every program that this process starts. False without koffi. */
export function closeOnExec(fd: number): boolean {
  try {
    const fcntl = loadLibrary().func('fcntl', 'int', ['int', 'int', '...']);
    return (fcntl as (...args: unknown[]) => number)(fd, F_SETFD, 'int', FD_CLOEXEC) === 0;
  } catch {
    return false;
  }
}
