// A read by any program moves the access time on, except where the file system records none.
import fs from 'node:fs';
import { tryStat } from '../../util/files';

export function clearAccessTime(file: string): void {
  const stats = tryStat(file);
  if (stats?.isFile()) fs.utimesSync(file, 0, stats.mtimeMs / 1000);
}

/** Never on Windows, where a virus scanner reads every new file, and Wine keeps no set time. */
export function wasAccessed(file: string): boolean {
  return process.platform !== 'win32' && (tryStat(file)?.atimeMs ?? 0) > 0;
}
