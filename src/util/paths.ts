import fs from 'node:fs';
import path from 'node:path';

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
