// Decides which differences between two scans call for a run.
import { createHash } from 'node:crypto';
import { readFile, tryStat } from '../../util/files';
import type { Scan } from './scan';

/**
 * A file that changes during this many rounds in a row is assumed to be written by the tests.
 * The limit is higher for scripts and code, which people go on editing while a long suite runs.
 */
const mostRewrites = (file: string): number => (/\.(?:json|ya?ml|toml)$/.test(file) ? 3 : 10);

export interface FileChange {
  readonly file: string;
  readonly isScript: boolean;
}

/** What is known of the round that has just ended. */
export interface LastRound {
  readonly startedAt: number;
  /** The stamps of the scripts that it updated. */
  readonly updated: ReadonlyMap<string, string>;
}

function digestOf(file: string): string {
  try {
    return createHash('sha1').update(readFile(file)).digest('hex');
  } catch {
    return '';
  }
}

export class Changes {
  #known: Scan['files'] = new Map();
  /** The files that changed while the last round ran. */
  #rewritten = new Map<string, { readonly digest: string; readonly times: number }>();

  constructor(private readonly onIgnore: (file: string) => void) {}

  /** For a scan between rounds, when any change is the user's. */
  whileIdle(now: Scan): FileChange[] {
    const changes = this.#advance(now, 0);
    for (const { file } of changes) this.#rewritten.delete(file);
    return changes;
  }

  /** For a scan after a round, which may itself have written: an update, a build, a counter. */
  during(round: LastRound, now: Scan): FileChange[] {
    const earlier = this.#rewritten;
    this.#rewritten = new Map();
    return this.#advance(now, round.startedAt).filter(({ file }) => {
      const stamp = round.updated.get(file);
      if (stamp !== undefined && stamp === now.files.get(file)?.stamp) return false;
      const digest = digestOf(file);
      const before = earlier.get(file);
      const isSame = before?.digest === digest;
      const times = (before?.times ?? 0) + (isSame ? 0 : 1);
      this.#rewritten.set(file, { digest, times });
      if (isSame) return false;
      if (times >= mostRewrites(file)) this.onIgnore(file);
      return times < mostRewrites(file);
    });
  }

  /** A file that is new to the scan but older than `since` has not changed: the inputs have. */
  #advance(now: Scan, since: number): FileChange[] {
    const known = this.#known;
    this.#known = now.files;
    const written = [...now.files].filter(([file, { stamp, changedAt }]) =>
      known.has(file) ? known.get(file)?.stamp !== stamp : changedAt >= since,
    );
    // A script that is gone leaves nothing to run.
    const gone = [...known].filter(
      ([file, { isScript }]) => !isScript && !now.files.has(file) && !tryStat(file),
    );
    return [...written, ...gone].map(([file, { isScript }]) => ({ file, isScript }));
  }
}
