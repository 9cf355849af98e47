import fs from 'node:fs';

// Taken now, since a program may patch them.
const { statSync } = fs;
export const { now } = Date;

/** File times are coarse, so a file that is younger than this could change again and keep them. */
const SETTLED_MS = 2500;

export interface FileStamp {
  /** Changes when the file does, or when a folder gains or loses a name. Undefined if it is absent. */
  readonly text?: string;
  readonly isFile?: boolean;
  /** Whether it had stopped changing by the given time. */
  readonly isSettled: boolean;
}

export function stampOf(file: string, time = now()): FileStamp {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats) return { isSettled: true };
    const text = `${stats.ino} ${stats.size} ${stats.ctimeMs}`;
    return { text, isFile: stats.isFile(), isSettled: time - stats.ctimeMs > SETTLED_MS };
  } catch {
    return { isSettled: true };
  }
}
