import type fs from 'node:fs';

/** Differs after any write to a file, and after another has been renamed over it. */
export const stampOf = (stats: fs.Stats): string =>
  `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
