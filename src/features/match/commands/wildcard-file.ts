// A golden file in the language of a page's expected output.

import path from 'node:path';
import { Fault } from '../../../core/errors';
import type { Script } from '../../../core/script';
import { replaceEach } from '../../../core/state/secrets';
import { splitLines, toBuffer, toText } from '../../../util/bytes';
import { landingPlace } from '../../../util/paths';
import { ArchiveGoldens } from '../../update/archive-goldens';
import type { Reading } from '../../update/proposal';
import { WildcardComparer } from '../comparer';
import { type CompareOptions, type Comparison, compare } from '../comparison';
import { type Revision, revisedLines } from '../line-edits';
import { templateFault } from '../malformed';
import { type Captures, Matcher } from '../matcher';
import { visibleLines } from '../output-lines';
import { runToEnd } from '../pausable';
import { constantsFor, PAGE_SYNTAX } from '../syntax';
import { ANY, type Template } from '../template';

const ARCHIVE_SYNTAX = { ...PAGE_SYNTAX, reserved: /^-- .* --$/ };
export const GAVE_UP =
  'gave up after too many tries at values for the captures; give each capture a narrower pattern, or text beside it that tells it apart';

/** New content for a golden file, and what the user should hear if it is stored. */
export interface Rewritten {
  readonly reading: Reading;
  readonly captures: Captures;
  readonly warnings: readonly string[];
  readonly notices: readonly string[];
  /** False if the file is right as it is. */
  readonly isChanged: boolean;
}

/** Compares contents with golden files that have wildcards, on behalf of one line of a script. */
export class WildcardFiles {
  readonly #options: CompareOptions;
  readonly #comparer: WildcardComparer;
  readonly #captured: Set<string>;

  constructor(
    private readonly script: Script,
    isUnordered: boolean,
  ) {
    const { ts } = script;
    this.#captured = ArchiveGoldens.of(script).updates?.captured ?? new Set();
    const constants = constantsFor(ts.workDir, landingPlace(path.dirname(path.resolve(ts.file))));
    this.#options = {
      matcher: new Matcher(),
      vocabulary: { constants, patterns: script.patterns, syntax: ARCHIVE_SYNTAX },
      isUnordered,
      known: (wanted) => valuesOf(referencesIn(wanted), script.variables),
      reusable: () => valuesOf(this.#captured, script.variables),
      masks: () => script.secrets.masks,
    };
    this.#comparer = new WildcardComparer({
      verbose: script.settings.verbose,
      log: script.transcript,
      diff: (...sides) => ts.logDiff(...sides),
      hint: (...texts) => script.findings.hint(...texts),
      signal: () => ts.signal,
    });
  }

  /** `mustBeSure` is for a caller that takes a mismatch for success. */
  async compare(actual: Buffer, golden: Buffer, mustBeSure: boolean): Promise<Comparison> {
    const comparison = await this.#comparer.compare(this.#options, visibleLines(golden), actual);
    if (!mustBeSure || comparison.match.isWhole) return comparison;
    if (this.#gaveUp(comparison)) throw new Fault(GAVE_UP);
    for (const [index, template] of comparison.wanted.entries()) {
      const fault = actual.includes(template.source) ? undefined : templateFault(template);
      if (fault) throw new Fault(`line ${index + 1} of the golden file can never match: ${fault}`);
    }
    return comparison;
  }

  /** Logs what the wildcards of a match stood for, under `verbose`. */
  describe(comparison: Comparison): Promise<void> {
    return this.#comparer.logWildcards(comparison);
  }

  keep(captures: Captures): void {
    for (const [name, value] of captures) {
      this.script.variables.set(name, value);
      this.#captured.add(name);
    }
  }

  show(comparison: Comparison, got: string, want: string): Promise<void> {
    if (this.#gaveUp(comparison)) this.script.findings.hint(GAVE_UP);
    return this.#comparer.logMismatch(comparison, got, want);
  }

  /** For a comparison that is made again later, when the script's variables have changed. */
  optionsAsOfNow(): CompareOptions {
    const values = new Map(this.script.variables.entries());
    return { ...this.#options, known: (wanted) => valuesOf(referencesIn(wanted), values) };
  }

  #gaveUp({ match, options }: Comparison): boolean {
    return match.gaveUp || options.matcher.gaveUp;
  }

  /** The golden file fixed, or under `expand` filled in. */
  async rewrite(comparison: Comparison, golden: Buffer, want: string): Promise<Rewritten> {
    const { match } = comparison;
    const expand = this.script.settings.expand;
    const placeOf = (index: number): string => `line ${index + 1} of ${want}`;
    const { revisions, captures, ...said } = await this.#comparer.update(
      comparison,
      expand,
      placeOf,
    );
    const data =
      revisions.length > 0 ? revisedFile(golden, comparison.expected, revisions) : golden;
    const options = this.optionsAsOfNow();
    const reading: Reading = {
      format: 'wildcards',
      ignoresLineEnds: true,
      isMetBy: (seen) =>
        seen.equals(data) ||
        runToEnd(compare(options, visibleLines(seen), comparison.output)).match.isWhole,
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
    const warnings = said.warnings.map(({ message }) => message);
    const notices = said.notices.map(({ message }) => `in ${want}, ${message}`);
    return { reading, captures, warnings, notices, isChanged };
  }
}

/** Those of the variables that are set. */
function valuesOf(names: Iterable<string>, variables: Pick<Captures, 'get'>): Captures {
  const entries = Array.from(names, (name) => [name, variables.get(name)] as const);
  return new Map(entries.filter((entry): entry is [string, string] => entry[1] !== undefined));
}

/** The names that the lines use and do not capture. Each comparison captures afresh. */
function referencesIn(wanted: readonly Template[]): Set<string> {
  const parts = wanted.flatMap((template) => template.parts);
  const names = new Set(parts.flatMap((part) => (part.kind === 'reference' ? [part.name] : [])));
  for (const part of parts) if (part.kind === 'capture') names.delete(part.name);
  return names;
}

/** Lines that stay keep their own bytes, and so do the blank ones at the end. */
function revisedFile(
  golden: Buffer,
  expected: readonly string[],
  revisions: readonly Revision[],
): Buffer {
  const own = splitLines(toText(golden)).map((line) => line.replace(/\n$/, ''));
  const lines = own.some((line) => /\r./.test(line)) ? expected : own;
  const revised = [...revisedLines(lines, revisions), ...lines.slice(expected.length)];
  return toBuffer(revised.map((line) => `${line}\n`).join(''));
}
