import fs from 'node:fs';
import path from 'node:path';

/** What lies below a folder, nearest first. Links are not followed, and what cannot be read is left out. */
export function pathsBelow(dir: string, most: number): string[] {
  const found: string[] = [];
  const folders = [dir];
  for (const folder of folders) {
    for (const entry of tryList(folder)) {
      if (found.length === most) return found;
      found.push(path.join(folder, entry.name));
      if (entry.isDirectory()) folders.push(path.join(folder, entry.name));
    }
  }
  return found;
}

export function tryList(dir: string): fs.Dirent[] {
  try {
    return fs.readdirSync(dir, { withFileTypes: true });
  } catch {
    return [];
  }
}
