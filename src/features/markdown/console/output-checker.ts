import { Fault } from '../../../core/errors';
import type { Draft } from '../../../core/hooks';
import type { Script } from '../../../core/script';
import { EMPTY, toBuffer, toText } from '../../../util/bytes';
import { WildcardComparer } from '../../match/comparer';
import { type CompareOptions, type Comparison, compare } from '../../match/comparison';
import { type ExpectedLine, type Revision, revisedLines } from '../../match/line-edits';
import { type Captures, Matcher } from '../../match/matcher';
import { runToEnd } from '../../match/pausable';
import { regexpFault } from '../../match/regexp';
import { type Vocabulary, wildcardCount } from '../../match/template';
import { exactRevisions } from '../../match/update/align';
import { PAGE_LINE_WARNINGS } from '../diagnoses/own-text';
import type { OtherTool } from '../dialects/dialect';
import type { Sandbox } from '../page/sandbox';

export const STREAMS = ['stdout', 'stderr'] as const;
export type StreamName = (typeof STREAMS)[number];

/** What a page has captured so far. It outlasts a test where each fence is one. */
export type Captured = Map<StreamName, Captures>;

const WRITTEN_ANEW =
  'the update stored the output without the old wildcards, with which the dialect would not accept it';

type Expected = readonly ExpectedLine[];

const texts = (expected: Expected): string[] => expected.map(({ text }) => text);

const asFile = (lines: readonly string[]): Buffer =>
  toBuffer(lines.map((line) => `${line}\n`).join(''));
const linesOf = (data: Buffer): string[] => toText(data).split('\n').slice(0, -1);

/**
 * Compares a command's output with what its page expects. A dialect may give the verdict itself,
 * and then our matcher only makes the diffs and the updates.
 */
export class OutputChecker {
  readonly vocabulary: Vocabulary;
  readonly #comparer: WildcardComparer;
  readonly #options: Pick<CompareOptions, 'matcher' | 'vocabulary' | 'isUnordered' | 'masks'>;
  readonly #tool: OtherTool | undefined;
  readonly #captured: Captured;

  constructor(
    private readonly script: Script,
    { file: { dialect }, root, matter }: Sandbox,
    { cwd, captured }: { readonly cwd: string; readonly captured: Captured },
  ) {
    const { settings, transcript, findings } = script;
    const patterns = new Map([...settings.patterns, ...matter.patterns]);
    this.vocabulary = { constants: dialect.constants(cwd, root), patterns, syntax: dialect.syntax };
    // To our matcher, a pattern that only JavaScript can read matches any text.
    const inRe2 = new Map(patterns);
    for (const [name, source] of matter.patterns) if (regexpFault(source)) inRe2.set(name, '.*');
    this.#options = {
      matcher: new Matcher(),
      vocabulary: { ...this.vocabulary, patterns: inRe2 },
      isUnordered: false,
      masks: () => script.secrets.masks,
    };
    this.#comparer = new WildcardComparer({
      verbose: settings.verbose,
      log: transcript,
      diff: (...sides) => transcript.diff(...sides),
      hint: (...hints) => findings.hint(...hints),
      signal: () => script.steps.signal,
    });
    this.#tool = dialect.tool;
    this.#captured = captured;
  }

  /** Braces around any other name are the command's own, such as a Go template's. */
  withCaptures(command: string): string {
    if (!this.vocabulary.syntax.captures) return command;
    const captures = this.#captured.get('stdout');
    return command.replace(/\{\{([\w-]+)\}\}/g, (source, name) => captures?.get(name) ?? source);
  }

  /** Whether the output matches. It logs nothing, and captures nothing. */
  async fits(stream: StreamName, expected: Expected, output: Buffer): Promise<boolean> {
    const verdict = this.#verdict(texts(expected), output);
    return verdict ?? (await this.#compare(stream, expected, output)).match.isWhole;
  }

  /** Whether an update could make the lines match. To tryscript each ends in a newline. */
  canDescribe(expected: Expected | undefined, output: Buffer): boolean {
    const candidates = [texts(expected ?? []), ['...']];
    return !expected || candidates.some((lines) => this.#verdict(lines, output) ?? true);
  }

  /** On a mismatch, logs how the two differ. */
  async check(
    stream: StreamName,
    { label, place }: { readonly label: string; readonly place: string },
    expected: Expected,
    output: Buffer,
  ): Promise<boolean> {
    const verdict = this.#verdict(texts(expected), output);
    if (verdict && !this.script.settings.verbose) return true;
    const comparison = await this.#compare(stream, expected, output);
    const { isWhole, captures } = comparison.match;
    if (isWhole) {
      this.#captured.set(this.#scopeOf(stream), captures);
      await this.#comparer.logWildcards(comparison);
      // There is no diff to show, since only the dialect sees a difference.
      if (verdict === false) this.script.transcript.stream(label, output, '\n');
    } else if (!verdict) await this.#comparer.logMismatch(comparison, label, place);
    return verdict ?? isWhole;
  }

  /**
   * What must change in the expected lines for them to match, or under `expand` to say what they
   * matched. `firstLine` is the line of the page at which their indexes start.
   */
  async revise(
    stream: StreamName,
    expected: Expected,
    output: Buffer,
    firstLine: number,
  ): Promise<readonly Revision[]> {
    const { settings, findings } = this.script;
    const verdict = this.#verdict(texts(expected), output);
    const comparison = await this.#compare(stream, expected, output);
    if (verdict && !comparison.match.isWhole) return [];
    const lineOf = (index: number): number => firstLine + (expected[index]?.index ?? 0);
    const placeOf = (index: number): string => `line ${lineOf(index)}`;
    const update = async (given: Comparison): Promise<readonly Revision[]> => {
      const { isWhole, captures } = given.match;
      if (isWhole) this.#captured.set(this.#scopeOf(stream), captures);
      if (isWhole && settings.updateScripts) await this.#comparer.logWildcards(given);
      const updated = await this.#comparer.update(
        given,
        settings.expand,
        placeOf,
        PAGE_LINE_WARNINGS,
      );
      this.#captured.set(this.#scopeOf(stream), updated.captures);
      for (const { line, message } of updated.warnings) findings.warn(lineOf(line), message);
      for (const { line, message } of updated.notices) findings.notice(lineOf(line), message);
      return updated.revisions;
    };
    const holds = (revisions: readonly Revision[]): boolean =>
      this.#verdict(revisedLines(texts(expected), revisions), output) ?? true;
    const least = await update(comparison);
    if (holds(least)) return least;
    if (verdict) return [];
    const anew = [
      ...(await update(await this.#compare(stream, [], output))),
      ...expected.map((_, old) => ({ old })),
    ];
    if (!holds(anew))
      throw new Fault('cannot update the fence: the dialect has no way to spell this output');
    const wild = comparison.wanted.findIndex((one) => one.isGap || wildcardCount(one) > 0);
    if (wild >= 0) findings.notice(lineOf(wild), WRITTEN_ANEW);
    return anew;
  }

  /** Lets hooks see, and change, the lines that an update has for a stream. */
  review(
    stream: StreamName,
    place: Pick<Draft, 'key' | 'line'>,
    expected: Expected,
    output: Buffer,
    revisions: readonly Revision[],
  ): readonly Revision[] {
    const old = texts(expected);
    const content = asFile(revisions.length > 0 ? revisedLines(old, revisions) : old);
    const variables = this.#captured.get(this.#scopeOf(stream)) ?? new Map<string, string>();
    const options = { ...this.#options, known: () => variables, reusable: () => variables };
    const draft: Draft = {
      ...place,
      name: 'the output',
      format: 'wildcards',
      old: asFile(old),
      content,
      variables,
      patterns: this.vocabulary.patterns,
      isMetBy: (data) => runToEnd(compare(options, linesOf(data), output)).match.isWhole,
    };
    this.script.hooks.emit('drafted', draft);
    return draft.content === content
      ? revisions
      : exactRevisions(old, linesOf(draft.content ?? EMPTY));
  }

  /** The two streams share their captures, except in mdspec. */
  #scopeOf(stream: StreamName): StreamName {
    return this.#tool?.joinsOutputs ? stream : 'stdout';
  }

  #compare(stream: StreamName, expected: Expected, output: Buffer): Promise<Comparison> {
    const known = (): Captures => this.#captured.get(this.#scopeOf(stream)) ?? new Map();
    const options = { ...this.#options, known, reusable: known };
    return this.#comparer.compare(options, texts(expected), output);
  }

  #verdict(expected: readonly string[], output: Buffer): boolean | undefined {
    return this.#tool?.accepts?.(expected, output, this.vocabulary);
  }
}
