import type { Rewrite } from '../../core/goldens';
import { withFinalNewline } from '../../util/bytes';
import type { FileSection } from '../diagnoses/parsed-script';
import { clearAccessTime, wasAccessed } from './access-time';
import { asSeen, type Demand, isMet } from './demand';

/** A section of the archive, or one to be added, and what the script has done with it. */
export class GoldenFile {
  /** The content that was unpacked. */
  readonly data: Buffer | undefined;
  readonly rewrites: Rewrite[] = [];
  readonly #demands: { readonly demand: Demand; readonly wanted: Buffer | undefined }[] = [];
  /** The comparison whose new content satisfies all so far, if the old content does not. */
  prevailing: Demand | undefined;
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
    return this.#demands[0]?.demand.line;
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
    if (this.#demands.length > 0) this.#readers.add(0);
  }

  isUntouched({ rewrites, found }: Demand): boolean {
    return !this.data || (asSeen(this.data, rewrites)?.equals(found) ?? false);
  }

  /** Takes on a comparison. If no content satisfies all so far, returns one that is at odds with it. */
  add(latest: Demand, wantedByIt: Buffer | undefined): Demand | undefined {
    const demands = this.#demands;
    demands.push({ demand: latest, wanted: wantedByIt });
    if (!demands.some(({ wanted }) => wanted)) return undefined;
    const satisfiesAll = (stored: Buffer): boolean =>
      demands.every(({ demand, wanted }) => wanted?.equals(stored) || isMet(demand, stored));
    this.prevailing = demands.find(({ wanted }) => wanted && satisfiesAll(wanted))?.demand;
    if (this.prevailing) return undefined;
    return (demands.find(({ demand }) => !demand.actual.equals(latest.actual)) ?? demands[0])
      ?.demand;
  }
}
