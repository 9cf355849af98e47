import type { ScriptHooks } from '../../../core/hooks';
import type { Script } from '../../../core/script';
import { tryStat } from '../../../util/files';
import { isWithin, pathsBelow } from '../../../util/paths';
import { allMessages, type Rule } from '../rule';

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
    const since = Math.max(sinceMs - 1, this.#reportedUpTo);
    let newestAt = since;
    if (!top || (depth === 'top' && top.ctimeMs <= since)) return undefined;
    for (const file of [this.dir, ...pathsBelow(this.dir, MOST_LOOKED_AT)]) {
      const changedAt = tryStat(file)?.ctimeMs ?? 0;
      if (changedAt <= since) continue;
      // A folder may be stamped a moment after the entry that changed it, which says more.
      if (!newest || changedAt >= newestAt || isWithin(newest, file)) newest = file;
      newestAt = Math.max(newestAt, changedAt);
    }
    if (newest) this.#reportedUpTo = newestAt;
    return newest;
  }
}

export interface HomeWrite {
  /** What has changed in the home folder that all scripts share, if anything has. */
  readonly changed: string | undefined;
  readonly othersWereRunning: boolean;
}

const sharedHome: Rule<HomeWrite> = {
  name: 'shared-home',
  check({ changed, othersWereRunning }) {
    if (changed === undefined) return undefined;
    const writer = othersWereRunning ? 'this script, or one that ran beside it,' : 'this script';
    return `${writer} wrote ${changed}, which root can do, and all later scripts will find it there; give the script a home of its own with "env HOME=$WORK"`;
  },
};

export function sharedHomeHooks(script: Script, home: SharedHome): ScriptHooks {
  const { workDir, variables, steps, findings } = script;
  /** A time before its first program, by the clock that stamps files. */
  let startedAt = 0;
  let lastStart = 0;
  let usesHome = false;
  let hasWarned = false;
  const look = (line: number, depth: 'top' | 'all'): void => {
    if (!usesHome) return;
    const write = { changed: home.takeChange(startedAt, depth), othersWereRunning: home.isCrowded };
    if (!hasWarned) findings.warn(line, ...allMessages([sharedHome], write));
    hasWarned ||= write.changed !== undefined;
  };
  return {
    programStarting() {
      startedAt ||= tryStat(workDir)?.ctimeMs ?? 0;
      lastStart = steps.line.number;
      usesHome ||= variables.getenv('HOME') === home.dir;
      if (usesHome) home.enter(script);
    },
    programEnded: (_child, _name, line) => look(line, 'top'),
    cleanedUp() {
      look(lastStart, 'all');
      home.leave(script);
    },
  };
}
