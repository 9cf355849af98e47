import path from 'node:path';
import { pathExists } from '../../util/files';
import { ancestors, isWithin } from '../../util/paths';
import type { FileSection, ParsedScript } from '../diagnoses/parsed-script';
import { firstMessage } from '../diagnoses/rule';
import {
  type IndexedScript,
  indexScript,
  NEW_GOLDEN_REFUSALS,
} from '../diagnoses/update/new-golden';
import { notInArchive } from '../diagnoses/update/not-updated';

/** The files of a script's archive, by where they were unpacked. */
export class Sections {
  /** Of two with one name, the later is the one that the script sees. */
  readonly byPath: ReadonlyMap<string, FileSection>;
  #index: IndexedScript | undefined;

  constructor(
    readonly archive: ParsedScript,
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

  /**
   * Why an update cannot store `file`, which the script calls `want`. `output` is what the last
   * command printed, and is absent unless the other side of the comparison is a stream.
   */
  whyNotUpdatable(file: string, want: string, output?: readonly Buffer[]): string | undefined {
    if (pathExists(file)) return this.has(file) ? undefined : notInArchive(want);
    if (this.has(file)) return `the script has removed or moved ${want}, so it was not updated`;
    const above = this.furtherUp(file, want);
    if (above) return above;
    const reason = output
      ? this.whyNotNew(file, output)
      : "a golden file is made only for a stream, since of two files either may be the program's";
    const name = this.markerName(file);
    const fix = name.startsWith('../')
      ? ''
      : `; if it is a golden file, add the line "-- ${name} --"`;
    return reason && `${want} was not added to the script: ${reason}${fix}`;
  }

  /** After `cd`, a missing file may be a section that lies in a folder above. */
  furtherUp(file: string, want: string): string | undefined {
    const relative = path.normalize(want);
    if (path.isAbsolute(want) || !file.endsWith(path.sep + relative)) return undefined;
    const meant = ancestors(file.slice(0, -relative.length - 1))
      .slice(1)
      .map((dir) => path.join(dir, relative))
      .find((other) => this.has(other));
    const advice = `or for a new golden file add the line "-- ${this.markerName(file)} --"`;
    return (
      meant &&
      `${want} is looked for in the current directory; write $WORK/${this.#relative(meant)}, ${advice}`
    );
  }

  /** Why a path at which there is nothing should not become a golden file, or a folder of them. */
  whyNotNew(file: string, output: readonly Buffer[]): string | undefined {
    const isInside = isWithin(this.workDir, file);
    let folder = path.dirname(path.resolve(file));
    while (isInside && !pathExists(folder) && folder !== path.dirname(folder))
      folder = path.dirname(folder);
    const name = isInside ? this.#relative(file) : undefined;
    this.#index ??= indexScript(this.archive);
    const golden = { archive: this.#index, name, existingFolder: this.#relative(folder), output };
    return firstMessage(NEW_GOLDEN_REFUSALS, golden)[0];
  }

  #relative(file: string): string {
    return path.relative(this.workDir, file).split(path.sep).join('/');
  }
}
