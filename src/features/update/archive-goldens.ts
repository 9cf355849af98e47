import { Fault, Mismatch, Stale } from '../../core/errors';
import type { FileComparison, Goldens, Rewrite } from '../../core/goldens';
import { mustSucceed } from '../../core/line';
import type { Script, UnpackedArchive } from '../../core/script';
import { EMPTY } from '../../util/bytes';
import { errorMessage } from '../../util/errors';
import { pathExists, readFile } from '../../util/files';
import { ParsedScript } from '../diagnoses/parsed-script';
import type { GoldenFiles } from './golden-files';
import type { Sections } from './sections';

// Loaded on first use: a script that passes with no update needs none of it.
const readings = (): typeof import('./readings') => require('./readings');

/** The golden files of a script that is an archive. Without an update it tells which are stale. */
export class ArchiveGoldens implements Goldens {
  /** Present under `-u` and `-expand`. */
  readonly updates: GoldenFiles | undefined;
  #sections: Sections | undefined;

  constructor(
    private readonly script: Script,
    private readonly archive: UnpackedArchive,
  ) {
    if (!script.settings.updateScripts && !script.settings.expand) return;
    const { GoldenFiles } = require('./golden-files') as typeof import('./golden-files');
    const updates = new GoldenFiles(script, this.sections);
    script.hooks.add({ read: (file) => updates.noteRead(file) });
    this.updates = updates;
  }

  static of({ goldens }: Script): ArchiveGoldens {
    if (goldens instanceof ArchiveGoldens) return goldens;
    throw new Fault('only a txtar script has golden files');
  }

  get sections(): Sections {
    const { Sections } = require('./sections') as typeof import('./sections');
    const { source, firstLine, paths } = this.archive;
    const { settings, workDir } = this.script;
    this.#sections ??= new Sections(
      new ParsedScript(source.data, firstLine, settings.registry),
      paths,
      workDir,
    );
    return this.#sections;
  }

  /** After `!` or `?` a difference is no fault, so none is updated. */
  get isUpdatingLine(): boolean {
    return this.script.settings.updateScripts && mustSucceed(this.script.steps.line);
  }

  /** Reads a file as the expected side of a comparison, which does not count as depending on it. */
  async load(file: string): Promise<Buffer> {
    const data = await this.script.files.load(file);
    this.updates?.excuseRead(file);
    return data;
  }

  async read(got: string, want: string): Promise<Buffer | undefined> {
    const { files, streams, findings, steps } = this.script;
    const { expects, parsed } = steps.line;
    if (streams.named(want))
      findings.hint(
        `only the first argument can be a stream: write "${parsed?.name} ${want} ${got}"`,
      );
    try {
      return await (expects === 'failure' ? files.load(want) : this.load(want));
    } catch (error) {
      const isMissing = errorMessage(error).endsWith('no such file or directory');
      const above = isMissing && this.sections.furtherUp(files.mkAbs(want), want);
      if (above) findings.hint(above);
      if (!isMissing || !this.#isFixable(got, want)) throw error;
      if (this.isUpdatingLine) return undefined;
      throw new Stale(errorMessage(error));
    }
  }

  async rewrite(file: string, rewrite: Rewrite): Promise<void> {
    await this.script.files.store(file, rewrite.apply(await this.load(file)));
    this.updates?.noteRewrite(file, rewrite);
  }

  mismatch(got: string, want: string, message: string): Mismatch {
    return this.#isFixable(got, want) ? new Stale(message) : new Mismatch(message);
  }

  canStore(want: string): boolean {
    return this.isUpdatingLine && !!this.updates?.has(want);
  }

  store({ want, actual, stored: found = EMPTY, matches, expands }: FileComparison): void {
    const reading = expands
      ? readings().expanded(actual, found, this.script.variables.snapshot())
      : readings().exactly(actual);
    this.updates?.accept({ want, actual, found, reading }, matches);
  }

  offer(got: string, want: string, actual: Buffer, expands: boolean): boolean {
    const { files, variables, findings } = this.script;
    if (!this.#isFixable(got, want)) return false;
    const file = files.mkAbs(want);
    this.updates?.noteRead(file);
    const found = pathExists(file) ? readFile(file) : undefined;
    const matches = found?.equals(actual) ?? false;
    if (!this.canStore(want)) {
      findings.isStale ||= !matches;
      return false;
    }
    const reading = readings().asGiven(actual, expands ? variables.snapshot() : undefined);
    this.updates?.accept({ want, actual, found: found ?? EMPTY, reading }, matches);
    return true;
  }

  pendingUpdate(): (() => void) | undefined {
    if (!this.updates) return undefined;
    const { pendingUpdate } = require('./save') as typeof import('./save');
    return pendingUpdate(this.script, this.updates, this.sections, this.archive.source);
  }

  /**
   * Whether an update can make the comparison pass: `want` is a section, or is to become one.
   * While updating, a hint says why not.
   */
  #isFixable(got: string, want: string): boolean {
    const { files, streams, steps, findings } = this.script;
    if (!mustSucceed(steps.line) || streams.named(want)) return false;
    const file = files.mkAbs(want);
    const reason = this.sections.whyNotUpdatable(
      file,
      want,
      streams.named(got) && [streams.stdout, streams.stderr],
    );
    if (this.isUpdatingLine && reason) findings.hint(reason);
    else if (this.isUpdatingLine) this.updates?.allowNew(file);
    return reason === undefined;
  }
}
