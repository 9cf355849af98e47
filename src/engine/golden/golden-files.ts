import fs from 'node:fs';
import path from 'node:path';
import { readFileOrPipe, tryStat } from '../../system/files';
import type { ArchiveFile } from '../../txtar/archive';
import type { Secrets } from '../environment/secrets';
import { Fault } from '../errors';
import type { Findings } from '../results/findings';
import type { Transcript } from '../results/transcript';
import type { Steps } from '../steps/steps';
import { asSeen, type Demand, isMet, type Proposal, propose } from './demand';
import type { Rewrite } from './rewrites';

interface GoldenFile extends ArchiveFile {
  readonly path: string;
  readonly rewrites: Rewrite[];
  readonly demands: { readonly demand: Demand; readonly wanted: Buffer | undefined }[];
  /** The comparison whose new content satisfies all so far, if the old content does not. */
  prevailing: Demand | undefined;
  inConflict: boolean;
  /** Something other than a comparison has read it, and may depend on the old content. */
  readElsewhere: boolean;
}

export interface GoldenParts {
  readonly files: { readonly workDir: string; mkAbs(file: string): string };
  readonly steps: Pick<Steps, 'line' | 'signal'>;
  readonly secrets: Pick<Secrets, 'references' | 'masks'>;
  readonly findings: Pick<Findings, 'warn'>;
  readonly transcript: Pick<Transcript, 'diff'>;
}

/** The files of a script's archive, and the new contents that its comparisons want for them. */
export class GoldenFiles {
  readonly #byPath = new Map<string, GoldenFile>();

  constructor(
    private readonly parts: GoldenParts,
    files: readonly ArchiveFile[],
    paths: readonly string[],
  ) {
    for (const [index, { name, data }] of files.entries()) {
      const file = paths[index] as string;
      this.#byPath.set(file, {
        name,
        data,
        path: file,
        rewrites: [],
        demands: [],
        prevailing: undefined,
        inConflict: false,
        readElsewhere: false,
      });
      clearAccessTime(file);
    }
  }

  noteRead(file: string): void {
    const golden = this.#find(file);
    if (golden) golden.readElsewhere = true;
  }

  /** Reads a file as the expected side of a comparison, or in order to rewrite it. */
  async read(file: string): Promise<Buffer> {
    if (wasAccessed(file)) this.noteRead(file);
    const data = await readFileOrPipe(file, () => this.parts.steps.signal);
    if (this.#find(file)) clearAccessTime(file);
    return data;
  }

  noteRewrite(file: string, rewrite: Rewrite): void {
    const golden = this.#find(file);
    golden?.rewrites.push(rewrite);
    if (golden?.demands.length) golden.readElsewhere = true;
  }

  /** Takes on a comparison, which then passes. False if the file is not from the archive. */
  accept(comparison: Omit<Demand, 'line' | 'rewrites'>, matches: boolean): boolean {
    const golden = this.#find(this.parts.files.mkAbs(comparison.spelling));
    if (!golden) return false;
    const demand = {
      ...comparison,
      line: this.parts.steps.line.number,
      rewrites: [...golden.rewrites],
    };
    if (matches && !isUntouched(golden, demand)) return true;
    golden.demands.push({ demand, wanted: matches ? undefined : this.#propose(demand).stored });
    this.#reconcile(golden, demand);
    return true;
  }

  /** The new contents by section name. Warns about each that will not simply pass next time. */
  updates(): Map<string, Buffer> {
    const { findings } = this.parts;
    const updates = new Map<string, Buffer>();
    for (const golden of this.#byPath.values()) {
      const { name, prevailing } = golden;
      if (!prevailing || golden.inConflict) continue;
      // Proposed anew, since a later line may have made a part of it a secret.
      const proposal = this.#propose(prevailing);
      const changed = !proposal.stored.equals(golden.data);
      if (changed) updates.set(name, proposal.stored);
      const edits = [...proposal.edits];
      if (!isUntouched(golden, prevailing)) {
        edits.push('the script changes it before the comparison, which may fail again');
      }
      if (changed && (golden.readElsewhere || wasAccessed(golden.path))) {
        edits.push('another command read its old content: run the script again to check it');
      }
      for (const edit of edits) {
        findings.warn(prevailing.line, `${name} is updated, but ${edit}`);
      }
    }
    return updates;
  }

  #find(file: string): GoldenFile | undefined {
    return this.#byPath.get(path.resolve(file));
  }

  #propose(demand: Demand): Proposal {
    const { secrets, files } = this.parts;
    const references = [[files.workDir, '${WORK}'] as const, ...secrets.references];
    return propose(demand, { references, masks: secrets.masks });
  }

  #reconcile(golden: GoldenFile, latest: Demand): void {
    const { demands } = golden;
    if (!demands.some(({ wanted }) => wanted)) return;
    const satisfiesAll = (stored: Buffer): boolean =>
      demands.every(({ demand, wanted }) => wanted?.equals(stored) || isMet(demand, stored));
    golden.prevailing = demands.find(({ wanted }) => wanted && satisfiesAll(wanted))?.demand;
    if (golden.prevailing) return;
    golden.inConflict = true;
    const earlier =
      demands.find(({ demand }) => !demand.actual.equals(latest.actual)) ?? demands[0];
    const { line, actual } = earlier?.demand ?? latest;
    this.parts.transcript.diff(`line ${latest.line}`, latest.actual, `line ${line}`, actual);
    throw new Fault(
      `cannot update ${golden.name}: lines ${line} and ${latest.line} want different contents in it; give each its own file`,
    );
  }
}

function isUntouched(golden: GoldenFile, { rewrites, found }: Demand): boolean {
  return asSeen(golden.data, rewrites)?.equals(found) ?? false;
}

// A read by any program moves the access time on, except where the file system records none.
function clearAccessTime(file: string): void {
  const stats = tryStat(file);
  if (stats?.isFile()) fs.utimesSync(file, 0, stats.mtimeMs / 1000);
}

function wasAccessed(file: string): boolean {
  return (tryStat(file)?.atimeMs ?? 0) > 0;
}
