// A golden file in the language of a page's expected output.
import path from 'node:path';
import type { TestScript } from '../../../core/api';
import type { Internals } from '../../../core/dispatch/entries';
import { Fault } from '../../../core/errors';
import { replaceEach } from '../../../core/state/secrets';
import { toBuffer, toText } from '../../../util/bytes';
import { landingPlace } from '../../../util/paths';
import type { Reading } from '../../update/demand';
import { type Comparison, compare, type Terms } from '../comparison';
import { constantsFor } from '../constants';
import { type Captures, Matcher } from '../matcher';
import { visibleLines } from '../output-lines';
import { atOnce, paced, type Work } from '../pace';
import { updateWarnings } from '../remarks';
import { showMismatch } from '../reporting';
import { MOST_RETRIES } from '../shared-names';
import { PAGE_SYNTAX } from '../syntax';
import { ANY } from '../template';
import { update } from '../update';
import { describeWildcards } from '../wildcards';
import { referencesIn, revisedFile, valuesOf } from './golden-text';

const ARCHIVE_SYNTAX = { ...PAGE_SYNTAX, reserved: /^-- .* --$/ };
const GAVE_UP = `gave up after ${MOST_RETRIES} tries at values for the captures; give the lines that capture some text that tells them apart`;

/** New content for a golden file, and what the user should hear if it is stored. */
export interface Rewritten {
  readonly reading: Reading;
  readonly captures: Captures;
  readonly warnings: readonly string[];
  /** False if the file is right as it is. */
  readonly isChanged: boolean;
}

/** Compares contents with golden files that have wildcards, on behalf of one line of a script. */
export class WildcardFiles {
  readonly #terms: Terms;

  constructor(
    private readonly ts: Pick<TestScript, 'workDir' | 'file' | 'signal' | 'logDiff'>,
    private readonly engine: Pick<
      Internals,
      'variables' | 'patterns' | 'secrets' | 'files' | 'log' | 'mode' | 'hint'
    >,
    isUnordered: boolean,
  ) {
    const constants = constantsFor(ts.workDir, landingPlace(path.dirname(path.resolve(ts.file))));
    this.#terms = {
      matcher: new Matcher(),
      vocabulary: { constants, patterns: engine.patterns, syntax: ARCHIVE_SYNTAX },
      isUnordered,
      known: (wanted) => valuesOf(referencesIn(wanted), engine.variables),
      reusable: () => valuesOf(engine.files.golden?.captured ?? [], engine.variables),
      masks: () => engine.secrets.masks,
    };
  }

  /** `mustBeSure` is for a caller that takes a mismatch for success. */
  async compare(actual: Buffer, golden: Buffer, mustBeSure: boolean): Promise<Comparison> {
    const comparison = await this.#run(compare(this.#terms, visibleLines(golden), actual));
    if (comparison.match.gaveUp && mustBeSure) throw new Fault(GAVE_UP);
    return comparison;
  }

  /** Logs what the wildcards of a match stood for, under `verbose`. */
  async describe(comparison: Comparison): Promise<void> {
    if (!this.engine.mode.verbose) return;
    for (const line of await this.#run(describeWildcards(comparison))) this.engine.log.line(line);
  }

  keep(captures: Captures): void {
    for (const [name, value] of captures) {
      this.engine.variables.set(name, value);
      this.engine.files.golden?.captured.add(name);
    }
  }

  show(comparison: Comparison, got: string, want: string): Promise<void> {
    const { ts, engine } = this;
    if (comparison.match.gaveUp) engine.hint(GAVE_UP);
    return this.#run(
      showMismatch(comparison, [got, want], {
        clip: (data, limit) => engine.log.clip(data, limit),
        diff: (...sides) => ts.logDiff(...sides),
        hint: engine.hint,
      }),
    );
  }

  /** The golden file mended, or under `expand` filled in. */
  async rewrite(comparison: Comparison, golden: Buffer): Promise<Rewritten> {
    const { match } = comparison;
    const expand = this.engine.files.golden?.mode.expand;
    const { revisions, mending, captures } = await this.#run(update(comparison, expand));
    const lost = updateWarnings(comparison, mending);
    const data =
      revisions.length > 0 ? revisedFile(golden, comparison.expected, revisions) : golden;
    // The script goes on, and its variables change.
    const values = new Map(this.engine.variables.entries());
    const terms: Terms = {
      ...this.#terms,
      known: (wanted) => valuesOf(referencesIn(wanted), values),
    };
    const reading: Reading = {
      ignoresLineEnds: true,
      isMetBy: (seen) =>
        seen.equals(data) ||
        atOnce(compare(terms, visibleLines(seen), comparison.output)).match.isWhole,
      content: ({ masks }) => ({
        data: toBuffer(
          replaceEach(
            toText(data),
            masks.map(([text]) => [text, ANY.source]),
          ),
        ),
      }),
    };
    const isChanged = revisions.length > 0 || !match.isWhole;
    return { reading, captures, warnings: lost.map(({ message }) => message), isChanged };
  }

  #run<T>(work: Work<T>): Promise<T> {
    return paced(work, () => this.ts.signal);
  }
}
