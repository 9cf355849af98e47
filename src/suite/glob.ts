import fs from 'node:fs';
import path from 'node:path';
import type { Minimatch } from 'minimatch';
import { errorMessage } from '../util/errors';
import { tryStat } from '../util/files';
import { compareBytes } from '../util/go-strings';
import { osCall } from '../util/os-error';
import { withSlashes } from './paths';
import { UsageError } from './validate';

function compile(glob: string, dot: boolean): Minimatch {
  const minimatch = require('minimatch') as typeof import('minimatch');
  return new minimatch.Minimatch(glob, { dot, nocomment: true, nonegate: true });
}

export const hasWildcards = (text: string): boolean => /[*?[{]|[+@!]\(/.test(text);

/** Names in a folder, in Go's order. */
export function listDir(dir: string): fs.Dirent[] {
  try {
    const entries = osCall('open', dir, () => fs.readdirSync(dir, { withFileTypes: true }));
    return entries.sort((a, b) => compareBytes(a.name, b.name));
  } catch (error) {
    throw new UsageError(errorMessage(error));
  }
}

export function isFolder(dir: string, entry: fs.Dirent): boolean {
  if (!entry.isSymbolicLink()) return entry.isDirectory();
  return tryStat(path.join(dir, entry.name))?.isDirectory() ?? false;
}

/** Hears of a link to a folder, which is not followed, since links can form a circle. */
export type OnLink = (link: string) => void;

/** Files below a folder. */
export function walk(dir: string, enters: (folder: string) => boolean, onLink?: OnLink): string[] {
  return listDir(dir).flatMap((entry) => {
    const file = path.join(dir, entry.name);
    if (!isFolder(dir, entry)) return [file];
    if (!enters(file)) return [];
    if (entry.isDirectory()) return walk(file, enters, onLink);
    onLink?.(file);
    return [];
  });
}

/** Splits off the leading folders that exist as written, whatever characters they hold. */
function splitGlob(glob: string): { base: string; rest: string } {
  const parts = withSlashes(glob).split('/');
  let fixed = 0;
  const isFixed = (count: number): boolean =>
    !hasWildcards(parts[count - 1] ?? '') || !!tryStat(parts.slice(0, count).join('/'));
  while (fixed < parts.length - 1 && isFixed(fixed + 1)) fixed++;
  const base = fixed === 0 ? '.' : `${parts.slice(0, fixed).join('/')}/`;
  return { base, rest: parts.slice(fixed).join('/') };
}

export function expandGlob(glob: string, onLink?: OnLink): string[] {
  const { base, rest } = splitGlob(glob);
  if (!tryStat(base)?.isDirectory()) return [];
  const pattern = compile(rest, false);
  const below = (file: string): string => withSlashes(path.relative(base, file));
  const enters = (folder: string): boolean =>
    (path.basename(folder) !== 'node_modules' || rest.includes('node_modules')) &&
    pattern.match(below(folder), true);
  return walk(base, enters, onLink).filter((file) => pattern.match(below(file)));
}

/** Tests files against a path, a folder or a glob. A glob with no slash matches base names. */
export function fileMatcher(glob: string): (file: string) => boolean {
  const { base, rest } = splitGlob(glob);
  const pattern = compile(rest, true);
  const literal = path.resolve(glob);
  return (file) => {
    const absolute = path.resolve(file);
    if (absolute === literal || absolute.startsWith(literal + path.sep)) return true;
    if (!withSlashes(glob).includes('/')) return pattern.match(path.basename(file));
    // `**/slow/*` should mean the same for scripts outside the current directory.
    const relative = withSlashes(path.relative(base, absolute));
    return pattern.match(base === '.' ? relative.replace(/^(?:\.\.\/)+/, '') : relative);
  };
}
