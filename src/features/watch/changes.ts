// Decides which differences between two scans call for a run.
import { createHash } from 'node:crypto';
import { readFile, tryStat } from '../../util/files';
import type { Scan } from './scan';

/**
 * After so many rounds in a row, it is taken to be the tests that write a file. People do go on
 * editing scripts and code while a long suite runs.
 */
const mostEchoes = (file: string): number => (/\.(?:json|ya?ml|toml)$/.test(file) ? 3 : 10);

export interface Change {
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
  #echoes = new Map<string, { readonly digest: string; readonly times: number }>();

  constructor(private readonly onIgnore: (file: string) => void) {}

  /** For a scan between rounds, when any change is the user's. */
  whileIdle(now: Scan): Change[] {
    const changes = this.#advance(now, 0);
    for (const { file } of changes) this.#echoes.delete(file);
    return changes;
  }

  /** For a scan after a round, which may itself have written: an update, a build, a counter. */
  during(round: LastRound, now: Scan): Change[] {
    const earlier = this.#echoes;
    this.#echoes = new Map();
    return this.#advance(now, round.startedAt).filter(({ file }) => {
      const stamp = round.updated.get(file);
      if (stamp !== undefined && stamp === now.files.get(file)?.stamp) return false;
      const digest = digestOf(file);
      const before = earlier.get(file);
      const isSame = before?.digest === digest;
      const times = (before?.times ?? 0) + (isSame ? 0 : 1);
      this.#echoes.set(file, { digest, times });
      if (isSame) return false;
      if (times >= mostEchoes(file)) this.onIgnore(file);
      return times < mostEchoes(file);
    });
  }

  /** A file that is new to us but older than `since` has only come into view. */
  #advance(now: Scan, since: number): Change[] {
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
