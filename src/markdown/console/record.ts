import { parseTemplate } from '../expect/template';
import { writeLine } from '../expect/write-line';
import type { Flavour } from '../flavour';
import { LineEdits } from '../line-edits';
import type { Result } from '../shell/shell';
import type { Judge } from './judge';
import { CONTINUATION, type Command, type Transcript } from './parse-console';

/** The changes that make one fence describe what its commands really did. */
export class Recording {
  readonly edits = new LineEdits();

  constructor(
    readonly transcript: Transcript,
    private readonly judge: Judge,
    private readonly flavour: Flavour,
  ) {}

  record(command: Command, result: Result): void {
    const { edits, judge } = this;
    const { stdout, stderr, endIndex, lastIndex } = command;
    edits.revise(stdout, judge.update(stdout, result.stdout), endIndex, (text) => text);
    if (stderr) {
      const anchor = stderr[0] ? stderr[0].index - 1 : endIndex;
      edits.revise(stderr, judge.update(stderr, result.stderr), anchor, (text) =>
        `! ${text}`.trimEnd(),
      );
    }
    if (result.status === command.status) return;
    const { statusLine } = command;
    if (!statusLine) edits.addAfter(lastIndex, this.flavour.statusLine(result.status));
    else if (statusLine.text.startsWith('?')) edits.replace(statusLine.index, `? ${result.status}`);
    else {
      const goesWithoutSaying = result.status === 0 && !this.transcript.options.exit;
      edits.replace(statusLine.index, goesWithoutSaying ? undefined : `[${result.status}]`);
    }
  }

  body(): string[] {
    const { fence, commands } = this.transcript;
    const { vocabulary } = this.judge;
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
}
