import fs from 'node:fs';
import path from 'node:path';
import { TEMP_FOLDER } from '../core/state/initial-variables';
import { errorCode } from '../util/errors';
import { OsError, osCall } from '../util/os-error';
import { emptyDir, removeTreeInBackground } from '../util/remove-tree';

/** A script's name as a part of a file name that every platform takes, and PATH too. */
export function folderName(scriptName: string): string {
  const safe = scriptName.replace(/[<>:;"/\\|?*\p{Cc}]|[. ]$/gu, '_');
  return `script-${Buffer.byteLength(safe) > 200 ? [...safe].slice(0, 50).join('') : safe}`;
}

/** Many disks ignore case and the forms of accents. */
const keyOf = (dir: string): string => dir.normalize().toLowerCase();

const tempFolderOf = (dir: string): string => dir + path.sep + TEMP_FOLDER;

/**
 * The work directories in one folder. To make and remove a folder costs a disk far more than to
 * rename one, so one that nothing can still be using is emptied and handed on.
 */
export class WorkDirs {
  readonly #spare: string[] = [];
  readonly #named = new Set<string>();
  /** Type and permissions, which a script may have changed. */
  #newMode: number | undefined;

  constructor(private readonly root: string) {}

  make(scriptName: string): string {
    const base = path.join(this.root, folderName(scriptName));
    // A rename would replace an empty folder.
    const key = keyOf(base);
    const dir = !this.#named.has(key) && this.#renameSpare(base) ? base : this.#makeNew(base);
    this.#named.add(key).add(keyOf(dir));
    return dir;
  }

  async remove(dir: string, mayHandOn: boolean): Promise<void> {
    if (mayHandOn && this.#makeAsNew(dir)) this.#spare.push(dir);
    else await removeTreeInBackground(dir);
  }

  #makeNew(base: string): string {
    // What an earlier run left is neither a script's to see nor ours to remove.
    for (let attempt = 1; ; attempt++) {
      const dir = attempt === 1 ? base : `${base}-${attempt}`;
      try {
        fs.mkdirSync(dir);
      } catch (error) {
        if (errorCode(error) === 'EEXIST') continue;
        throw new OsError('mkdir', dir, error);
      }
      osCall('mkdir', tempFolderOf(dir), () => fs.mkdirSync(tempFolderOf(dir)));
      this.#newMode ??= fs.lstatSync(dir).mode;
      return dir;
    }
  }

  #makeAsNew(dir: string): boolean {
    const tempFolder = tempFolderOf(dir);
    try {
      if ([dir, tempFolder].some((it) => fs.lstatSync(it).mode !== this.#newMode)) return false;
      emptyDir(dir, TEMP_FOLDER);
      emptyDir(tempFolder);
      return true;
    } catch {
      return false;
    }
  }

  #renameSpare(to: string): boolean {
    const spare = this.#spare.pop();
    try {
      if (spare !== undefined) fs.renameSync(spare, to);
      return spare !== undefined;
    } catch {
      // It goes with the run's folder.
      return false;
    }
  }
}
