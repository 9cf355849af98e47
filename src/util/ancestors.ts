import path from 'node:path';
import { tryStat } from './files';

/** A folder and those above it, nearest first. */
export function ancestors(dir: string): string[] {
  return path.dirname(dir) === dir ? [dir] : [dir, ...ancestors(path.dirname(dir))];
}

/** The nearest folder, from `dir` up, that holds `name`. */
export function nearestWith(name: string, dir: string): string | undefined {
  return ancestors(dir).find((folder) => tryStat(path.join(folder, name)));
}
