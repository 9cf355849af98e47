// What every Unix can do with descriptors, and Node cannot.
import fs from 'node:fs';
import { OsError } from '../../../util/os-error';
import { loadLibrary } from './koffi';

const [F_SETFD, F_SETFL, FD_CLOEXEC] = [2, 4, 1];

function bindFcntl(): (fd: number, command: number, value: number) => boolean {
  const fcntl = loadLibrary().func('fcntl', 'int', ['int', 'int', '...']) as (
    ...args: unknown[]
  ) => number;
  return (fd, command, value) => fcntl(fd, command, 'int', value) === 0;
}

/** Keeps a descriptor from every program that this process starts. False without koffi. */
export function closeOnExec(fd: number): boolean {
  try {
    return bindFcntl()(fd, F_SETFD, FD_CLOEXEC);
  } catch {
    return false;
  }
}

/** Makes a pipe of which the end that we keep does not block. */
export type MakePipe = (ours: 'read' | 'write') => {
  readonly ours: number;
  readonly theirs: number;
};

/** Undefined without koffi. */
export function pipeMaker(): MakePipe | undefined {
  try {
    const pipe = loadLibrary().func('pipe', 'int', ['void *']) as (ends: Int32Array) => number;
    const fcntl = bindFcntl();
    return (side) => {
      const ends = new Int32Array(new ArrayBuffer(8));
      // It fails only for lack of descriptors.
      if (pipe(ends) !== 0) throw new OsError('cannot make', 'a pipe', { code: 'EMFILE' });
      const [ours = -1, theirs = -1] = side === 'read' ? ends : ends.reverse();
      for (const fd of ends) fcntl(fd, F_SETFD, FD_CLOEXEC);
      fcntl(ours, F_SETFL, fs.constants.O_NONBLOCK);
      return { ours, theirs };
    };
  } catch {
    return undefined;
  }
}
