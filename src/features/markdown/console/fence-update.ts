import { Fault } from '../../../core/errors';
import type { Draft, Hooks } from '../../../core/hooks';
import { toBuffer } from '../../../util/bytes';
import { firstMessage } from '../../diagnoses/rule';
import { type ExpectedLine, LineEdits, type Revision, revisedLines } from '../../match/line-edits';
import { parseTemplate } from '../../match/template';
import { writeLine } from '../../match/write-line';
import { OWN_TEXT } from '../diagnoses/own-text';
import type { Dialect } from '../dialects/dialect';
import type { CommandRun, ConsoleFence, PageCommand } from './console-fence';
import type { OutputChecker, StreamName } from './output-checker';
import { CONTINUATION } from './parse-console';

/** The changes that make one fence describe what its commands really did. */
export class FenceUpdate {
  readonly edits = new LineEdits();
  #positions: ReadonlyMap<number, number> | undefined;

  constructor(
    private readonly hooks: Hooks,
    readonly parsed: ConsoleFence,
    private readonly checker: Pick<OutputChecker, 'revise' | 'review' | 'vocabulary'>,
    private readonly dialect: Pick<Dialect, 'statusLine' | 'tool'>,
  ) {}

  /** Throws, and changes nothing, if that would lose what may be a person's own text. */
  async record(run: CommandRun): Promise<void> {
    const { edits } = this;
    const { stdout, stderr = [], endIndex, lastIndex } = run.command;
    const ofStdout = await this.#revisions('stdout', run);
    const ofStderr = await this.#revisions('stderr', run);
    edits.revise(stdout, ofStdout, endIndex, (text) => text);
    const anchor = stderr[0]
      ? stderr[0].index - 1
      : ((this.dialect.tool && stdout.at(-1)?.index) ?? endIndex);
    // tryscript and mdspec read a "!" with no space after it as output.
    edits.revise(stderr, ofStderr, anchor, (text) =>
      text || this.dialect.tool ? `! ${text}` : '!',
    );
    const { status } = run.result;
    const { statusLine, status: expected = status } = run.command;
    if (status === expected || !this.#keepsStatus(run, expected)) return;
    if (!statusLine) edits.addAfter(lastIndex, this.dialect.statusLine(status));
    else if (statusLine.text.startsWith('?')) edits.replace(statusLine.index, `? ${status}`);
    else {
      const isDefault = status === 0 && !this.parsed.options.exit;
      edits.replace(statusLine.index, isDefault ? undefined : `[${status}]`);
    }
  }

  body(): string[] {
    const { fence, commands } = this.parsed;
    const { vocabulary } = this.checker;
    const commandEnds = new Set(commands.map(({ endIndex }) => endIndex));
    const body: string[] = [];
    let firstOutput = -1;
    for (const [index, old] of fence.body.entries()) {
      if (commandEnds.has(index)) firstOutput = body.length + 1;
      for (const line of this.edits.linesAt(index, old)) {
        // With the lines above it gone, output that starts with `>` would continue the command.
        const misleads = body.length === firstOutput && CONTINUATION.test(line);
        body.push(misleads ? writeLine(parseTemplate(line, vocabulary).parts, vocabulary) : line);
      }
    }
    return body;
  }

  /** Whether the hooks let a new exit status be stored. */
  #keepsStatus({ command, result }: CommandRun, expected: number): boolean {
    const content = toBuffer(`${result.status}\n`);
    const draft: Draft = {
      ...this.#placeOf(command, 'status'),
      name: 'the exit status',
      format: 'status',
      old: toBuffer(`${expected}\n`),
      content,
      variables: new Map(),
      patterns: new Map(),
      isMetBy: (data) => data.equals(content),
    };
    this.hooks.emit('drafted', draft);
    return !!draft.content?.equals(content);
  }

  /** An update changes the numbers of lines, but not the order of fences and commands. */
  #placeOf({ line }: PageCommand, part: string): Pick<Draft, 'key' | 'line'> {
    const { fence, commands } = this.parsed;
    this.#positions ??= new Map(commands.map((command, index) => [command.line, index]));
    return { key: `${fence.index} ${this.#positions.get(line)} ${part}`, line };
  }

  async #revisions(
    stream: StreamName,
    { command, result }: CommandRun,
  ): Promise<readonly Revision[]> {
    const expected = command[stream];
    if (!expected) return [];
    const firstLine = this.parsed.fence.line + 1;
    const revisions = await this.checker.revise(stream, expected, result[stream], firstLine);
    const loss = stream === 'stdout' && ownTextLost(expected, revisions);
    if (!loss)
      return this.checker.review(
        stream,
        this.#placeOf(command, stream),
        expected,
        result[stream],
        revisions,
      );
    throw new Fault(
      `cannot update line ${firstLine + loss.index}: ${loss.text}; if it is only old output, delete it yourself`,
    );
  }
}

/** The first line that the update would drop although a person may have written it, and why. */
function ownTextLost(
  expected: readonly ExpectedLine[],
  revisions: readonly Revision[],
): ExpectedLine | undefined {
  const revised = revisedLines(
    expected.map(({ text }) => text),
    revisions,
  );
  const answers = new Map<RegExp, boolean>();
  const prints = (form: RegExp): boolean => {
    const answer = answers.get(form) ?? revised.some((line) => form.test(line));
    answers.set(form, answer);
    return answer;
  };
  for (const { old, isKept } of revisions) {
    const line = old === undefined || isKept ? undefined : expected[old];
    const [text] = line ? firstMessage(OWN_TEXT, { text: line.text, prints }) : [];
    if (line && text) return { index: line.index, text };
  }
  return undefined;
}
