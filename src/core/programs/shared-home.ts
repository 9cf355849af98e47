import { tryStat } from '../../util/files';
import { pathsBelow } from '../../util/paths-below';

const MOST_LOOKED_AT = 100;

/** Watches the `HOME` that scripts get. Nobody can make it but root, who then shares it with all. */
export class SharedHome {
  readonly #running = new Set<object>();
  #reportedUpTo = 0;

  constructor(readonly dir: string) {}

  enter(script: object): void {
    this.#running.add(script);
  }

  leave(script: object): void {
    this.#running.delete(script);
  }

  get isCrowded(): boolean {
    return this.#running.size > 1;
  }

  /** The newest path that has changed since then. Only the first to ask hears of a change.
   * With `top` it looks no further unless the folder itself has changed, which is far quicker. */
  takeChange(sinceMs: number, depth: 'top' | 'all'): string | undefined {
    const top = tryStat(this.dir);
    let newest: string | undefined;
    let newestAt = Math.max(sinceMs - 1, this.#reportedUpTo);
    if (!top || (depth === 'top' && top.ctimeMs <= newestAt)) return undefined;
    for (const file of [this.dir, ...pathsBelow(this.dir, MOST_LOOKED_AT)]) {
      const changedAt = tryStat(file)?.ctimeMs ?? 0;
      if (newest ? changedAt >= newestAt : changedAt > newestAt)
        [newest, newestAt] = [file, changedAt];
    }
    if (newest) this.#reportedUpTo = newestAt;
    return newest;
  }
}
