import fs from 'node:fs';
import type { Rewrite } from '../../core/goldens';
import { withFinalNewline } from '../../util/bytes';
import { tryStat } from '../../util/files';
import type { FileSection } from '../diagnoses/parsed-script';
import { asSeen, isMet, type LineComparison } from './proposal';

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

  constructor(
    readonly name: string,
    readonly path: string,
    readonly section: FileSection | undefined,
  ) {
    this.data = section && withFinalNewline(section.data);
    if (section) clearAccessTime(path);
  }

  get wasReadElsewhere(): boolean {
    return this.#readers.size > 0 || wasAccessed(this.path);
  }

  /** The first line that has compared with it. */
  get comparedBy(): number | undefined {
    return this.#comparisons[0]?.compared.line;
  }

  /** To be called before the read. */
  noteRead(line: number): void {
    if (!this.#readers.has(line) && wasAccessed(this.path)) this.#readers.add(0);
    this.#readers.add(line);
  }

  /** The line read it only to compare with it, or to rewrite it. */
  excuseRead(line: number): void {
    if (this.#readers.delete(line)) clearAccessTime(this.path);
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

// A read by any program moves the access time on, except where the file system records none.

function clearAccessTime(file: string): void {
  const stats = tryStat(file);
  if (stats?.isFile()) fs.utimesSync(file, 0, stats.mtimeMs / 1000);
}

/** Never on Windows, where a virus scanner reads every new file, and Wine keeps no set time. */
function wasAccessed(file: string): boolean {
  return process.platform !== 'win32' && (tryStat(file)?.atimeMs ?? 0) > 0;
}
