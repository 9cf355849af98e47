import type { Script } from '../../../core/script';
import { PAGE_LINE_WARNINGS } from '../../diagnoses/update/replaced-line';
import { type Comparison, compare, type Terms } from '../../match/comparison';
import type { ExpectedLine, Revision } from '../../match/line-edits';
import { type Captures, Matcher } from '../../match/matcher';
import { paced, type Work } from '../../match/pace';
import { updateWarnings } from '../../match/remarks';
import { showMismatch } from '../../match/reporting';
import type { Vocabulary } from '../../match/template';
import { update } from '../../match/update';
import { describeWildcards } from '../../match/wildcards';

export type JudgeParts = Pick<Script, 'settings' | 'secrets' | 'steps' | 'transcript' | 'findings'>;

/** Compares a page's expected output with the real one, and holds what it has captured. */
export class Judge {
  readonly vocabulary: Vocabulary;
  readonly #terms: Terms;
  #captures: Captures;

  constructor(
    private readonly script: JudgeParts,
    { captures = new Map(), ...vocabulary }: Vocabulary & { readonly captures?: Captures },
  ) {
    this.vocabulary = {
      ...vocabulary,
      patterns: new Map([...script.settings.patterns, ...vocabulary.patterns]),
    };
    this.#captures = captures;
    this.#terms = {
      matcher: new Matcher(),
      vocabulary: this.vocabulary,
      isUnordered: false,
      known: () => this.#captures,
      reusable: () => this.#captures,
      masks: () => script.secrets.masks,
    };
  }

  get captures(): Captures {
    return this.#captures;
  }

  forgetCaptures(): void {
    this.#captures = new Map();
  }

  /** Braces around any other name are the command's own, such as a Go template's. */
  withCaptures(command: string): string {
    if (!this.vocabulary.syntax.captures) return command;
    return command.replace(
      /\{\{([\w-]+)\}\}/g,
      (source, name) => this.#captures.get(name) ?? source,
    );
  }

  /** On a mismatch, logs a diff in which the lines that matched are equal. */
  matches(
    stream: string,
    place: string,
    expected: readonly ExpectedLine[],
    output: Buffer,
  ): Promise<boolean> {
    return paced(this.#checking(stream, place, expected, output), () => this.script.steps.signal);
  }

  /**
   * What must change in the expected lines for them to match, or under `expand` to say what they
   * matched. `firstLine` is where their indexes start in the page, for the warnings.
   */
  revise(
    expected: readonly ExpectedLine[],
    output: Buffer,
    firstLine: number,
  ): Promise<readonly Revision[]> {
    return paced(this.#revising(expected, output, firstLine), () => this.script.steps.signal);
  }

  /** Whether the output matches. It logs nothing and captures nothing. */
  async fits(expected: readonly ExpectedLine[], output: Buffer): Promise<boolean> {
    const work = compare(
      this.#terms,
      expected.map(({ text }) => text),
      output,
    );
    return (await paced(work, () => this.script.steps.signal)).match.isWhole;
  }

  *#compare(expected: readonly ExpectedLine[], output: Buffer, logs: boolean): Work<Comparison> {
    const comparison = yield* compare(
      this.#terms,
      expected.map(({ text }) => text),
      output,
    );
    if (!comparison.match.isWhole) return comparison;
    this.#captures = comparison.match.captures;
    if (logs && this.script.settings.verbose)
      for (const line of yield* describeWildcards(comparison)) this.script.transcript.line(line);
    return comparison;
  }

  *#checking(
    stream: string,
    place: string,
    expected: readonly ExpectedLine[],
    output: Buffer,
  ): Work<boolean> {
    const { transcript, findings } = this.script;
    const comparison = yield* this.#compare(expected, output, true);
    if (comparison.match.isWhole) return true;
    yield* showMismatch(comparison, [stream, place], {
      clip: (data, limit) => transcript.clip(data, limit),
      diff: (...sides) => transcript.diff(...sides),
      hint: (...texts) => findings.hint(...texts),
    });
    return false;
  }

  *#revising(
    expected: readonly ExpectedLine[],
    output: Buffer,
    firstLine: number,
  ): Work<readonly Revision[]> {
    const { settings, findings } = this.script;
    const comparison = yield* this.#compare(expected, output, settings.updateScripts);
    const { revisions, mending, captures } = yield* update(comparison, settings.expand);
    this.#captures = captures;
    for (const { line, message } of updateWarnings(comparison, mending, PAGE_LINE_WARNINGS))
      findings.warn(firstLine + (expected[line]?.index ?? 0), message);
    return revisions;
  }
}
