import fs from 'node:fs';
import path from 'node:path';
import { isWithin } from '../../util/paths';
import type { Archive, FileSection } from '../diagnoses/archive/archive';
import { firstMessage } from '../diagnoses/rule';
import { NEW_GOLDEN_REFUSALS } from '../diagnoses/update/new-golden';

export function exists(file: string): boolean {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false }) !== undefined;
  } catch {
    // Something is in its way.
    return true;
  }
}

/** The files of a script's archive, by where they were unpacked. */
export class Sections {
  /** Of two with one name, the later is the one that the script sees. */
  readonly byPath: ReadonlyMap<string, FileSection>;

  constructor(
    readonly archive: Archive,
    paths: readonly string[],
    private readonly workDir: string,
  ) {
    this.byPath = new Map(
      archive.sections.map((section, index) => [paths[index] as string, section]),
    );
  }

  has(file: string): boolean {
    return this.byPath.has(path.resolve(file));
  }

  below(dir: string): string[] {
    return [...this.byPath.keys()].filter((file) => isWithin(dir, file));
  }

  /** The name for a marker, in which variables are expanded. */
  markerName(file: string): string {
    return this.#relative(file).replaceAll('$', '$$$$');
  }

  /** Why a path at which there is nothing should not become a golden file, or a folder of them. */
  whyNotNew(file: string, output: readonly Buffer[]): string | undefined {
    const isInside = isWithin(this.workDir, file);
    let folder = path.dirname(path.resolve(file));
    while (isInside && !exists(folder) && folder !== path.dirname(folder))
      folder = path.dirname(folder);
    const name = isInside ? this.#relative(file) : undefined;
    const golden = { archive: this.archive, name, existingFolder: this.#relative(folder), output };
    return firstMessage(NEW_GOLDEN_REFUSALS, golden)[0];
  }

  #relative(file: string): string {
    return path.relative(this.workDir, file).split(path.sep).join('/');
  }
}
