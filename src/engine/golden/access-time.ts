// A read by any program moves the access time on, except where the file system records none.
import fs from 'node:fs';
import { tryStat } from '../../system/files';

export function clearAccessTime(file: string): void {
  const stats = tryStat(file);
  if (stats?.isFile()) fs.utimesSync(file, 0, stats.mtimeMs / 1000);
}

export function wasAccessed(file: string): boolean {
  return (tryStat(file)?.atimeMs ?? 0) > 0;
}
