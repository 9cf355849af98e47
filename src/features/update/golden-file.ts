import fs from 'node:fs';
import type { Rewrite } from '../../core/goldens';
import { withFinalNewline } from '../../util/bytes';
import { tryStat } from '../../util/files';
import type { FileSection } from '../diagnoses/parsed-script';
import { asSeen, isMet, type LineComparison } from './proposal';

/** More than a tick of the clock that stamps files. */
const ACCESS_STEP_MS = 20;

/** A section of the archive, or one to be added, and what the script has done with it. */
export class GoldenFile {
  /** The content that was unpacked. */
  readonly data: Buffer | undefined;
  readonly rewrites: Rewrite[] = [];
  readonly #comparisons: {
    readonly compared: LineComparison;
    readonly wanted: Buffer | undefined;
  }[] = [];
  /** The comparison whose new content satisfies all so far, if the old content does not. */
  deciding: LineComparison | undefined;
  /** No update may change it. */
  isRefused = false;
  /** The line that wants it gone. */
  removedBy: number | undefined;
  /** The lines that have read it, and may depend on the old content. Programs count as 0. */
  readonly #readers = new Set<number>();
  #accessTime = 0;

  constructor(
    readonly name: string,
    readonly path: string,
    readonly section: FileSection | undefined,
  ) {
    this.data = section && withFinalNewline(section.data);
    if (section) this.#accessTime = resetAccessTime(path);
  }

  get wasReadElsewhere(): boolean {
    return this.#readers.size > 0 || this.#wasAccessed;
  }

  /** Never on Windows, where a virus scanner reads every new file, and Wine keeps no set time. */
  get #wasAccessed(): boolean {
    return process.platform !== 'win32' && (tryStat(this.path)?.atimeMs ?? 0) > this.#accessTime;
  }

  get firstComparison(): LineComparison | undefined {
    return this.#comparisons[0]?.compared;
  }

  /** To be called before the read. */
  noteRead(line: number): void {
    if (!this.#readers.has(line) && this.#wasAccessed) this.#readers.add(0);
    this.#readers.add(line);
  }

  /** The line read it only to compare with it, or to rewrite it. */
  excuseRead(line: number): void {
    if (this.#readers.delete(line)) this.#accessTime = resetAccessTime(this.path);
  }

  noteRewrite(rewrite: Rewrite): void {
    this.rewrites.push(rewrite);
    if (this.#comparisons.length > 0) this.#readers.add(0);
  }

  isUntouched({ rewrites, found }: LineComparison): boolean {
    return !this.data || (asSeen(this.data, rewrites)?.equals(found) ?? false);
  }

  /** Takes on a comparison. If no content satisfies all so far, returns one that is at odds with it. */
  add(latest: LineComparison, wantedByIt: Buffer | undefined): LineComparison | undefined {
    const comparisons = this.#comparisons;
    comparisons.push({ compared: latest, wanted: wantedByIt });
    if (!comparisons.some(({ wanted }) => wanted)) return undefined;
    const satisfiesAll = (stored: Buffer): boolean =>
      comparisons.every(
        ({ compared, wanted }) => wanted?.equals(stored) || isMet(compared, stored),
      );
    this.deciding = comparisons.find(({ wanted }) => wanted && satisfiesAll(wanted))?.compared;
    if (this.deciding) return undefined;
    return (
      comparisons.find(({ compared }) => !compared.actual.equals(latest.actual)) ?? comparisons[0]
    )?.compared;
  }
}

/**
 * A read by any program moves the access time on, if that lies before the file's last change and
 * the file system records any. Just before, so that a program that looks at it sees nothing odd.
 */
function resetAccessTime(file: string): number {
  const stats = tryStat(file);
  if (!stats?.isFile()) return 0;
  fs.utimesSync(
    file,
    (Math.min(stats.atimeMs, stats.mtimeMs) - ACCESS_STEP_MS) / 1000,
    stats.mtimeMs / 1000,
  );
  return tryStat(file)?.atimeMs ?? 0;
}
