// How pages, `cmpmatch` and `cmptree -match` use the matcher. A long comparison takes turns with
// other work, so that a timeout or Ctrl-C can end it.
import { Fault } from '../../core/errors';
import type { Finding } from '../../core/scenario';
import type { Bytes } from '../../util/bytes';
import { REPLACED_LINE_WARNINGS } from '../diagnoses/update/replaced-line';
import { type CompareOptions, type Comparison, compare } from './comparison';
import { mismatchHints, updateWarnings } from './hints';
import { type Revision, revisedLines } from './line-edits';
import type { Captures } from './matcher';
import { type Pausable, runInTurns } from './pausable';
import { differences, Refusal, update } from './update';
import { describeWildcards } from './wildcard-values';

/** The most of one line that a diff shows. */
const LONGEST_LINE = 2 ** 16;

/** What a comparison needs of the running script. */
export interface ComparerHost {
  readonly verbose: boolean;
  readonly log: { line(text: string): void; clip(data: Bytes, limit: number): string };
  diff(actualName: string, actual: Bytes, expectedName: string, expected: Bytes): void;
  hint(...texts: readonly string[]): void;
  signal(): AbortSignal;
}

export interface ExpectedUpdate {
  readonly revisions: readonly Revision[];
  /** The captures once the revised lines have matched. */
  readonly captures: Captures;
  /** What the update loses. Their lines count the expected ones, from 0. */
  readonly warnings: readonly Finding[];
  /** The same for what must not fail under `strict`. */
  readonly notices: readonly Finding[];
}

const asText = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join('');

/** Compares expected lines that have wildcards with output, and logs or updates the difference. */
export class WildcardComparer {
  constructor(private readonly host: ComparerHost) {}

  compare(
    options: CompareOptions,
    expected: readonly string[],
    output: Buffer,
  ): Promise<Comparison> {
    return this.#run(compare(options, expected, output));
  }

  /** Under `verbose`, logs what each wildcard of a match stood for. */
  async logWildcards(comparison: Comparison): Promise<void> {
    if (!this.host.verbose) return;
    for (const line of await this.#run(describeWildcards(comparison))) this.host.log.line(line);
  }

  /** Logs a diff in which the lines that matched are equal, and hints at likely causes. */
  async logMismatch(comparison: Comparison, got: string, want: string): Promise<void> {
    const { host } = this;
    const { expected } = comparison;
    // A long line of output may match a long expected one, and then must not be clipped.
    const limit = expected.reduce((most, line) => Math.max(most, 4 * line.length), LONGEST_LINE);
    const clip = (line: string): string => host.log.clip(line, limit).replaceAll('\n', ' ');
    const revisions = await this.#run(differences(comparison, clip));
    host.diff(got, asText(revisedLines(expected, revisions)), want, asText(expected));
    host.hint(...mismatchHints(comparison, revisions));
  }

  /**
   * What must change in the expected lines for them to match. `expand` also fills in wildcards.
   * `placeOf` names an expected line, for when the update is refused.
   */
  async update(
    comparison: Comparison,
    expand: boolean | 'all' | undefined,
    placeOf: (index: number) => string,
    rules = REPLACED_LINE_WARNINGS,
  ): Promise<ExpectedUpdate> {
    try {
      const { fixes, ...updated } = await this.#run(update(comparison, expand));
      return { ...updated, warnings: updateWarnings(comparison, fixes, rules) };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      throw new Fault(`cannot update ${placeOf(error.index)}: ${error.message}`);
    }
  }

  #run<T>(work: Pausable<T>): Promise<T> {
    return runInTurns(work, this.host.signal);
  }
}
