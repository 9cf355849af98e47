import { Fault } from '../../../core/errors';
import { type ExpectedLine, type Revision, revisedLines } from '../../match/line-edits';
import type { Captures } from '../../match/matcher';
import { regexpFault } from '../../match/regexp';
import type { Vocabulary } from '../../match/template';
import type { Tool } from '../dialects/dialect';
import type { Sandbox } from '../page/sandbox';
import { Judge, type JudgeParts } from './judge';

export const STREAMS = ['stdout', 'stderr'] as const;
export type Stream = (typeof STREAMS)[number];

/** What a page has captured so far, which outlasts a test where each fence is one. */
export type Captured = Map<Stream, Captures>;
export type RefereeParts = JudgeParts & { readonly file: string };

type Expected = readonly ExpectedLine[];

const texts = (expected: Expected): string[] => expected.map(({ text }) => text);

/** Compares by a page's dialect. Where a tool gives the verdict, the judge still diffs and updates. */
export class Referee {
  readonly vocabulary: Vocabulary;
  readonly #judges: Readonly<Record<Stream, Judge>>;
  readonly #accepts: Tool['accepts'];
  readonly #captured: Captured;

  constructor(
    private readonly script: RefereeParts,
    { file: { dialect }, root, matter }: Pick<Sandbox, 'file' | 'root' | 'matter'>,
    { cwd, captured }: { readonly cwd: string; readonly captured: Captured },
  ) {
    const { tool, syntax } = dialect;
    // What only JavaScript can match is any text to the judge.
    const patterns = new Map(
      Array.from(matter.patterns, ([name, source]) => [name, regexpFault(source) ? '.*' : source]),
    );
    const constants = dialect.constants(cwd, root);
    const judge = (stream: Stream): Judge =>
      new Judge(script, { constants, patterns, syntax, captures: captured.get(stream) });
    const stdout = judge('stdout');
    this.#judges = { stdout, stderr: tool?.joinsOutputs ? judge('stderr') : stdout };
    this.vocabulary = {
      ...stdout.vocabulary,
      patterns: new Map([...stdout.vocabulary.patterns, ...matter.patterns]),
    };
    this.#accepts = tool?.accepts;
    this.#captured = captured;
  }

  withCaptures(command: string): string {
    return this.#judges.stdout.withCaptures(command);
  }

  forgetCaptures(): void {
    for (const stream of STREAMS) this.#judges[stream].forgetCaptures();
    this.#captured.clear();
  }

  /** It logs nothing, and captures nothing. */
  async fits(stream: Stream, expected: Expected, output: Buffer): Promise<boolean> {
    return this.#verdict(texts(expected), output) ?? this.#judges[stream].fits(expected, output);
  }

  /** Whether an update could make the lines match. To tryscript each ends in a newline. */
  canDescribe(expected: Expected | undefined, output: Buffer): boolean {
    const candidates = [texts(expected ?? []), ['...']];
    return !expected || candidates.some((lines) => this.#verdict(lines, output) ?? true);
  }

  /** On a mismatch, logs how the two differ. */
  async check(
    stream: Stream,
    { label, place }: { readonly label: string; readonly place: string },
    expected: Expected,
    output: Buffer,
  ): Promise<boolean> {
    const judge = this.#judges[stream];
    const verdict = this.#verdict(texts(expected), output);
    if (verdict && !(this.script.settings.verbose && (await judge.fits(expected, output))))
      return true;
    const matches = await judge.matches(label, place, expected, output);
    this.#captured.set(stream, judge.captures);
    if (verdict === false && matches) this.script.transcript.stream(label, output, '\n');
    return verdict ?? matches;
  }

  /** `firstLine` is where the indexes of the expected lines start in the page. */
  async revise(
    stream: Stream,
    expected: Expected,
    output: Buffer,
    firstLine: number,
  ): Promise<readonly Revision[]> {
    const judge = this.#judges[stream];
    const verdict = this.#verdict(texts(expected), output);
    if (verdict && !(await judge.fits(expected, output))) return [];
    const holds = (revisions: readonly Revision[]): boolean =>
      this.#verdict(revisedLines(texts(expected), revisions), output) ?? true;
    const least = await judge.revise(expected, output, firstLine);
    this.#captured.set(stream, judge.captures);
    if (holds(least)) return least;
    if (verdict) return [];
    const anew = [
      ...(await judge.revise([], output, firstLine)),
      ...expected.map((_, old) => ({ old })),
    ];
    if (holds(anew)) return anew;
    throw new Fault('cannot update the fence: the dialect has no way to spell this output');
  }

  #verdict(expected: readonly string[], output: Buffer): boolean | undefined {
    return this.#accepts?.(expected, output, this.vocabulary);
  }
}
