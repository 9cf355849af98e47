import { Fault } from '../../../core/errors';
import { firstMessage } from '../../diagnoses/rule';
import { type ExpectedLine, LineEdits, type Revision, revisedLines } from '../../match/line-edits';
import { parseTemplate } from '../../match/template';
import { writeLine } from '../../match/write-line';
import { OWN_TEXT } from '../diagnoses/own-text';
import type { Dialect } from '../dialects/dialect';
import type { CommandRun, ConsoleFence } from './console-fence';
import type { OutputChecker, StreamName } from './output-checker';
import { CONTINUATION } from './parse-console';

/** The changes that make one fence describe what its commands really did. */
export class FenceUpdate {
  readonly edits = new LineEdits();

  constructor(
    readonly parsed: ConsoleFence,
    private readonly checker: Pick<OutputChecker, 'revise' | 'vocabulary'>,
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
    if (status === expected) return;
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

  async #revisions(
    stream: StreamName,
    { command, result }: CommandRun,
  ): Promise<readonly Revision[]> {
    const expected = command[stream];
    if (!expected) return [];
    const firstLine = this.parsed.fence.line + 1;
    const revisions = await this.checker.revise(stream, expected, result[stream], firstLine);
    const loss = stream === 'stdout' && ownTextLost(expected, revisions);
    if (!loss) return revisions;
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
