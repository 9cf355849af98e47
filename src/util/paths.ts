import fs from 'node:fs';
import path from 'node:path';
import { tryStat } from './files';

/** Whether `file` is `dir` or lies below it, by their text alone. */
export function isWithin(dir: string, file: string, paths: typeof path = path): boolean {
  if (dir !== '' && file.startsWith(dir + paths.sep) && !file.includes('..')) return true;
  const relative = paths.relative(dir, file);
  return relative !== '..' && !relative.startsWith(`..${paths.sep}`) && !paths.isAbsolute(relative);
}

const MOST_LINKS = 40;

/** Where a write to `file` would land: links are followed, dangling ones too. */
export function landingPlace(file: string, linksFollowed = 0): string {
  try {
    return fs.realpathSync.native(file);
  } catch {
    const parent = path.dirname(file);
    if (parent === file) return file;
    const place = path.join(landingPlace(parent, linksFollowed), path.basename(file));
    const target = linksFollowed < MOST_LINKS ? linkTarget(place) : undefined;
    if (target === undefined) return place;
    // Not path.join, which would cancel a `..` against a link before it.
    const next = path.isAbsolute(target) ? target : path.dirname(place) + path.sep + target;
    return landingPlace(next, linksFollowed + 1);
  }
}

function linkTarget(file: string): string | undefined {
  try {
    return fs.readlinkSync(file);
  } catch {
    return undefined;
  }
}

/** A folder and those above it, nearest first. */
export function ancestors(dir: string): string[] {
  return path.dirname(dir) === dir ? [dir] : [dir, ...ancestors(path.dirname(dir))];
}

/** The nearest folder, from `dir` up, that holds `name`. */
export function nearestWith(name: string, dir: string): string | undefined {
  return ancestors(dir).find((folder) => tryStat(path.join(folder, name)));
}

// Node turns a plain `NUL` into a long path, which names an ordinary file that is hard to remove.
const WINDOWS_DEVICE = '\\\\.\\NUL';

/** A name for the null device that every program understands. */
export function nullDevice(platform = process.platform): string {
  return platform === 'win32' ? WINDOWS_DEVICE : '/dev/null';
}

/** On Windows, and so to Go, `NUL` is the null device in every folder. */
export function withNullDevice(file: string, platform = process.platform): string {
  return platform === 'win32' && /[\\/]NUL$/i.test(file) ? WINDOWS_DEVICE : file;
}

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
