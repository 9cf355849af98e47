import type { ExpectedLine } from '../../expect/line-edits';
import { type ConsoleOptions, consoleOptions } from '../page/fence-info';
import type { Fence } from '../page/parse-page';
import { PageFault } from '../page-fault';
import { PROMPT, readCommand } from './read-command';

/** A command and what it should give. Indexes count the lines of its fence, from 0. */
export interface Command {
  /** In the page, from 1. */
  readonly line: number;
  readonly text: string;
  /** Of its last continuation line. */
  readonly endIndex: number;
  /** Of the last line that belongs to it and is not blank. */
  readonly lastIndex: number;
  readonly stdout: readonly ExpectedLine[];
  /** With none, stderr counts as output. */
  readonly stderr: readonly ExpectedLine[] | undefined;
  readonly status: number;
  readonly statusLine: ExpectedLine | undefined;
}

export interface Transcript {
  readonly fence: Fence;
  readonly options: ConsoleOptions;
  readonly commands: readonly Command[];
}

const STDERR = /^!(?: |$)/;
const HIGHEST_STATUS = 255;

export const COMMENT = /^\s*# /;
export const COMMENT_ADVICE =
  'a line that starts with "#" is output; write a comment as "$ # text"';

const isBlank = ({ text }: ExpectedLine): boolean => text.trim() === '';

export function parseConsole(fence: Fence): Transcript {
  const options = consoleOptions(fence);
  const { body } = fence;
  const first = body.findIndex((line) => line.trim() !== '');
  const advice = 'mark the fence "skip" if it is only for show';
  if (!body.some((line) => PROMPT.test(line))) {
    throw new PageFault(fence.line, `this fence has no line that starts with "$ "; ${advice}`);
  }
  if (!PROMPT.test(body[first] ?? '')) {
    const remedy = COMMENT.test(body[first] ?? '') ? COMMENT_ADVICE : advice;
    throw new PageFault(fence.line + 1 + first, `output comes before any command; ${remedy}`);
  }
  const commands: Command[] = [];
  for (let start = first; start < body.length; ) {
    const { text, endIndex } = readCommand(fence, start);
    const lines: ExpectedLine[] = [];
    let next = endIndex + 1;
    for (; next < body.length && !PROMPT.test(body[next] as string); next++) {
      lines.push({ index: next, text: body[next] as string });
    }
    const statusLine = findStatus(fence, lines);
    const unstated = next === body.length ? (options.exit ?? 0) : 0;
    const stderr = lines.filter((line) => STDERR.test(line.text));
    commands.push({
      line: fence.line + 1 + start,
      text,
      endIndex,
      lastIndex: lines.findLast((line) => !isBlank(line))?.index ?? endIndex,
      stdout: withoutFinalBlanks(
        lines.filter((line) => line !== statusLine && !STDERR.test(line.text)),
      ),
      stderr:
        stderr.length > 0
          ? withoutFinalBlanks(stderr.map(({ index, text }) => ({ index, text: text.slice(2) })))
          : undefined,
      status: statusLine ? statusIn(statusLine) : unstated,
      statusLine,
    });
    start = next;
  }
  return { fence, options, commands };
}

const statusIn = ({ text }: ExpectedLine): number => Number(text.replace(/\D/g, ''));

/** Beside a `? N` line, `[N]` is output. */
function findStatus(fence: Fence, lines: readonly ExpectedLine[]): ExpectedLine | undefined {
  const written = (form: RegExp): ExpectedLine[] =>
    lines.filter((line) => form.test(line.text) && statusIn(line) <= HIGHEST_STATUS);
  const questions = written(/^\? +\d+\s*$/);
  const [first, second] = questions.length > 0 ? questions : written(/^\[\d+\]\s*$/);
  if (!second) return first;
  const advice = 'if one is output, end its line with " (esc)"';
  throw new PageFault(fence.line + 1 + second.index, `the command has a second status; ${advice}`);
}

function withoutFinalBlanks(lines: readonly ExpectedLine[]): ExpectedLine[] {
  return lines.slice(0, lines.findLastIndex((line) => !isBlank(line)) + 1);
}
