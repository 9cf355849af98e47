import path from 'node:path';
import { Fault } from '../../core/errors';
import type { Rewrite } from '../../core/goldens';
import type { Draft } from '../../core/hooks';
import type { Script } from '../../core/script';
import { SIZE_LIMIT } from '../../core/source-file';
import { EMPTY } from '../../util/bytes';
import { tryStat } from '../../util/files';
import { isWithin } from '../../util/paths';
import { allMessages } from '../diagnoses/rule';
import { overwrites } from '../diagnoses/update/overwrite';
import { ownText } from '../diagnoses/update/own-text';
import { STORED_CONTENT_WARNINGS, wildcardAsText } from '../diagnoses/update/stored-content';
import { GoldenFile } from './golden-file';
import {
  type GoldenComparison,
  isMet,
  type LineComparison,
  type Proposal,
  propose,
} from './proposal';
import type { Sections } from './sections';
import { endsInCrlf, type SectionChange } from './splice';

/** The files of a script's archive, and the new contents that its comparisons want for them. */
export class GoldenFiles {
  /** The variables that `cmpmatch` has captured, which new lines may refer to. */
  readonly captured = new Set<string>();
  readonly #byPath = new Map<string, GoldenFile>();
  /** The folders that have been compared whole, with the first line that did so. */
  readonly #trees = new Map<string, number>();
  readonly #isCrlf: boolean;
  #overwrite: ReturnType<typeof overwrites> | undefined;

  constructor(
    private readonly script: Script,
    private readonly sections: Sections,
  ) {
    this.#isCrlf = endsInCrlf(sections.archive.data);
    for (const [file, section] of sections.byPath)
      this.#byPath.set(file, new GoldenFile(section.name, file, section));
  }

  noteRead(file: string): void {
    this.#find(file)?.noteRead(this.#line);
  }

  /** The running line has read it only to compare with it, or to rewrite it. */
  excuseRead(file: string): void {
    this.#find(file)?.excuseRead(this.#line);
  }

  has(file: string): boolean {
    return this.#find(file) !== undefined;
  }

  noteRewrite(file: string, rewrite: Rewrite): void {
    this.#find(file)?.noteRewrite(rewrite);
  }

  /** Lets comparisons be accepted for a file that has no section yet. */
  allowNew(file: string): void {
    const target = path.resolve(file);
    if (this.#byPath.has(target)) return;
    const name = this.sections.markerName(target);
    if (this.script.secrets.masks.some(([secret]) => name.includes(secret))) {
      throw new Fault(`cannot add ${name}: its name holds a redacted value`);
    }
    const golden = new GoldenFile(name, target, undefined);
    for (const [dir, line] of this.#trees)
      if (isWithin(dir, target)) throw this.#conflict(golden, line);
    this.#byPath.set(target, golden);
  }

  /** From now on, a new section in this folder would fail the running line. */
  noteTree(dir: string): void {
    const target = path.resolve(this.script.files.mkAbs(dir));
    if (!this.#trees.has(target)) this.#trees.set(target, this.#line);
  }

  /** What accepting the comparison would store. Throws if that would delete the user's own text. */
  preview(comparison: GoldenComparison): Proposal {
    const golden = this.#find(comparison.want);
    const proposal = this.#propose(this.#atLine(comparison, golden));
    if (golden) this.#protect(golden, proposal.stored, comparison.isOfTree);
    return proposal;
  }

  /** Takes on a comparison, which then passes. */
  accept(comparison: GoldenComparison, matches: boolean): void {
    const golden = this.#find(comparison.want);
    if (!golden) return;
    golden.excuseRead(this.#line);
    const compared = this.#atLine(comparison, golden);
    if (matches && !golden.isUntouched(compared)) return;
    if (golden.removedBy !== undefined) throw this.#conflict(golden, golden.removedBy);
    const rival = golden.add(compared, matches ? undefined : this.preview(comparison).stored);
    if (!rival) return;
    this.script.transcript.diff(
      `line ${compared.line}`,
      compared.actual,
      `line ${rival.line}`,
      rival.actual,
    );
    throw this.#conflict(golden, rival.line);
  }

  /** Drops the sections of these files, or throws and drops none. */
  remove(files: readonly string[]): void {
    const goldens = files.flatMap((file) => this.#find(file) ?? []);
    for (const golden of goldens) {
      if (golden.firstComparison) throw this.#conflict(golden, golden.firstComparison.line);
      this.#protect(golden, EMPTY, true);
    }
    for (const golden of goldens) golden.removedBy = this.#line;
  }

  changes(): SectionChange[] {
    return [...this.#byPath.values()].flatMap((golden): SectionChange[] => {
      const { name, section, data: old, removedBy } = golden;
      const compared = golden.deciding ?? golden.firstComparison;
      const line = removedBy ?? compared?.line;
      if (golden.isRefused || line === undefined) return [];
      const draft: Draft = {
        key: name,
        name,
        line,
        format: compared?.reading.format ?? 'exact',
        old,
        content: removedBy === undefined ? this.#contentOf(golden) : undefined,
        variables: compared?.variables ?? new Map(),
        patterns: this.script.patterns,
        isMetBy: (content) => !!compared && isMet(compared, content),
      };
      this.script.hooks.emit('drafted', draft);
      const { content } = draft;
      return content === old || (content && old?.equals(content))
        ? []
        : [{ name, section, line, content }];
    });
  }

  /** Warns if the script will not simply pass with it next time. */
  #contentOf(golden: GoldenFile): Buffer | undefined {
    const { name, section, deciding } = golden;
    if (!deciding) return golden.data;
    if (!section && tryStat(golden.path)?.isFile())
      throw new Error(`${name} was missing at line ${deciding.line}, but a later command made it`);
    // Proposed anew, since a later line may have made a part of it a secret.
    const proposal = this.#propose(deciding);
    const warnings = allMessages(STORED_CONTENT_WARNINGS, {
      ...proposal,
      workDir: this.script.files.workDir,
      isCrlf: this.#isCrlf,
      isChangedByScript: !golden.isUntouched(deciding),
      wasReadElsewhere: !golden.data?.equals(proposal.stored) && golden.wasReadElsewhere,
    });
    const hasWildcards = ['wildcards', 'json'].includes(deciding.reading.format);
    const notices = allMessages([wildcardAsText], { ...proposal, old: golden.data, hasWildcards });
    const said = (text: string): string => `${name} is updated, but ${text}`;
    this.script.findings.warn(deciding.line, ...warnings.map(said));
    this.script.findings.notice(deciding.line, ...notices.map(said));
    return proposal.stored;
  }

  #atLine(comparison: GoldenComparison, golden: GoldenFile | undefined): LineComparison {
    const variables = new Map(
      comparison.reading.format === 'exact' ? [] : this.script.variables.entries(),
    );
    return { ...comparison, line: this.#line, rewrites: [...(golden?.rewrites ?? [])], variables };
  }

  get #line(): number {
    return this.script.steps.line.number;
  }

  #find(file: string): GoldenFile | undefined {
    return this.#byPath.get(path.resolve(this.script.files.mkAbs(file)));
  }

  #propose(compared: LineComparison): Proposal {
    const { secrets, files } = this.script;
    const { references, masks } = secrets;
    return propose(compared, { workDir: files.workDir, references, masks }, this.#isCrlf);
  }

  #protect(golden: GoldenFile, content: Buffer, isOfTree = false): void {
    const { section, name } = golden;
    // What is too large is refused anyway, when it is saved.
    if (!section || content.length > SIZE_LIMIT) return;
    this.#overwrite ??= overwrites(this.sections.archive);
    const own = ownText(this.#overwrite(section, content, isOfTree));
    if (!own) return;
    golden.isRefused = true;
    this.script.findings.hint('if that text is only old output, delete it and update again');
    throw new Fault(`cannot update ${name}: it would lose line ${own.line}, ${own.message}`);
  }

  #conflict(golden: GoldenFile, earlier: number): Fault {
    golden.isRefused = true;
    return new Fault(
      `cannot update ${golden.name}: lines ${earlier} and ${this.#line} want different contents in it; give each its own file`,
    );
  }
}
