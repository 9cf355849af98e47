import type { Script } from '../../engine/script';
import { type ExpectedLine, LineEdits, type Revision } from '../../expect/line-edits';
import { parseTemplate } from '../../expect/template';
import { writeLine } from '../../expect/write-line';
import type { Flavour } from '../flavour';
import type { Result } from '../shell/shell';
import type { Judge } from './judge';
import { removedComment, replacedWildcard } from './losses';
import { COMMENT_ADVICE, type Command, type Transcript } from './parse-console';
import { CONTINUATION } from './read-command';

/** The changes that make one fence describe what its commands really did. */
export class Recording {
  readonly edits = new LineEdits();

  constructor(
    readonly transcript: Transcript,
    private readonly script: Script,
    private readonly judge: Judge,
    private readonly flavour: Flavour,
  ) {}

  record(command: Command, result: Result): void {
    const { edits } = this;
    const { stdout, stderr, endIndex, lastIndex } = command;
    edits.revise(stdout, this.#revisions(stdout, result.stdout), endIndex, (text) => text);
    if (stderr) {
      const anchor = stderr[0] ? stderr[0].index - 1 : endIndex;
      edits.revise(stderr, this.#revisions(stderr, result.stderr), anchor, (text) =>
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

  /** Warns where they lose something that a person wrote, and that no output can bring back. */
  #revisions(expected: readonly ExpectedLine[], output: Buffer): Revision[] {
    const revisions = this.judge.update(expected, output);
    const warn = ({ index }: ExpectedLine, message: string): void =>
      this.script.findings.warn(this.transcript.fence.line + 1 + index, message);
    const comment = removedComment(expected, revisions);
    if (comment) warn(comment, `the update removed "${comment.text}"; ${COMMENT_ADVICE}`);
    const wild = replacedWildcard(expected, revisions, this.judge.vocabulary);
    if (wild) {
      warn(wild, `the update replaced "${wild.text}"; if the new text varies, give it a wildcard`);
    }
    return revisions;
  }
}
