import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { tryStat } from '../../util/files';
import { ancestors, isWithin } from '../../util/paths';

export interface Mount {
  readonly source: string;
  readonly target: string;
  readonly isWritable: boolean;
}

/** Sharing one of these would put this machine's system in the place of the image's. */
const SYSTEM_FOLDER =
  /^\/(?:(?:usr\/)?(?:local\/?)?(?:s?bin|lib\w*)?|usr|etc|dev|proc|sys|var|run)$/;

function nearestButHome(name: string, dir: string): string | undefined {
  return ancestors(dir).find((one) => one !== os.homedir() && tryStat(path.join(one, name)));
}

/** The repository or else the package that holds a folder, and the packages that Node finds above. */
export function projectFolders(dir: string): string[] {
  const root = nearestButHome('.git', dir) ?? nearestButHome('package.json', dir) ?? dir;
  const modules = ancestors(root).map((one) => path.join(one, 'node_modules'));
  return [root, ...modules].filter((one) => !SYSTEM_FOLDER.test(one) && tryStat(one));
}

/** A link is shared at its own path and at its target's, which is where Node looks from. */
function withTargets(paths: readonly string[]): string[] {
  const existing = paths.filter((one) => tryStat(one));
  return [...new Set(existing.flatMap((one) => [one, fs.realpathSync.native(one)]))];
}

/** Each path at its own place. One that another already covers is left out. */
export function atSamePaths(writable: readonly string[], readOnly: readonly string[]): Mount[] {
  const outermost = (paths: readonly string[], isWritable: boolean): Mount[] =>
    withTargets(paths)
      .filter((one, _, all) => !all.some((other) => other !== one && isWithin(other, one)))
      .map((one) => ({ source: one, target: one, isWritable }));
  const shared = outermost(writable, true);
  const isTaken = ({ target }: Mount): boolean => shared.some((one) => one.target === target);
  return [...shared, ...outermost(readOnly, false).filter((one) => !isTaken(one))];
}

/** The value of `--mount` is a line of CSV. Unlike `--volume`, it takes a path with a colon. */
export function mountOption({ source, target, isWritable }: Mount): string {
  const fields = ['type=bind', `source=${source}`, `target=${target}`];
  const quoted = fields.map((one) => (/[",\n]/.test(one) ? `"${one.replaceAll('"', '""')}"` : one));
  return `--mount=${[...quoted, ...(isWritable ? [] : ['readonly'])].join(',')}`;
}
