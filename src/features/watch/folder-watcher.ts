import fs from 'node:fs';
import { clearTimeout, setTimeout } from '../../util/clock';
import { errorCode } from '../../util/errors';
import { tryStat } from '../../util/files';

/** A save is several events, and a build or a checkout many. */
const QUIET_MS = 80;
const LONGEST_WAIT_MS = 2000;
const POLL_MS = 1000;

/**
 * Calls back soon after anything happens in some folders. Folders are watched and not files,
 * which a save by rename would replace.
 */
export class FolderWatcher {
  readonly #watchers = new Map<string, fs.FSWatcher>();
  #timer: NodeJS.Timeout | undefined;
  #waitingSince: number | undefined;
  #poll: NodeJS.Timeout | undefined;

  constructor(private readonly onActivity: () => void) {}

  watch(folders: ReadonlySet<string>): void {
    const wanted = new Map(Array.from(folders, (folder) => [identityOf(folder), folder]));
    for (const [identity, watcher] of this.#watchers) {
      if (wanted.has(identity)) continue;
      watcher.close();
      this.#watchers.delete(identity);
    }
    for (const [identity, folder] of wanted) {
      if (!this.#watchers.has(identity)) this.#add(identity, folder);
    }
  }

  close(): void {
    this.watch(new Set());
    clearTimeout(this.#timer);
    clearInterval(this.#poll);
  }

  #add(identity: string, folder: string): void {
    try {
      const watcher = fs.watch(folder, () => this.#soon());
      this.#watchers.set(
        identity,
        watcher.on('error', () => this.#soon()),
      );
      // Something may have been put there between the scan and now.
      this.#soon();
    } catch (error) {
      // Such as when the system has no watches left.
      if (errorCode(error) !== 'ENOENT') this.#poll ??= setInterval(this.onActivity, POLL_MS);
      else this.#soon();
    }
  }

  #soon(): void {
    this.#waitingSince ??= Date.now();
    if (Date.now() - this.#waitingSince > LONGEST_WAIT_MS) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#waitingSince = undefined;
      this.onActivity();
    }, QUIET_MS);
  }
}

/** A folder that was removed and made again, as by a build, needs a new watch. */
function identityOf(folder: string): string {
  const stats = tryStat(folder);
  return `${stats?.ino} ${stats?.birthtimeMs} ${folder}`;
}
