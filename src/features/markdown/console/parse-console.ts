import { COMMENT, COMMENT_ADVICE } from '../../diagnoses/page/failed-command';
import type { ExpectedLine } from '../../match/line-edits';
import { consoleOptions } from '../page/fence-info';
import type { Fence } from '../page/parse-page';
import { PageFault } from '../page-fault';
import { PROMPT, readCommand } from './read-command';
import {
  type Command,
  checked,
  isBlank,
  statusIn,
  type Transcript,
  withoutFinalBlanks,
  withoutSign,
} from './transcript';

const STDERR = /^!(?: |$)/;
const HIGHEST_STATUS = 255;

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
      stderr: stderr.length > 0 ? withoutFinalBlanks(stderr.map(withoutSign)) : undefined,
      status: statusLine ? statusIn(statusLine) : unstated,
      statusLine,
    });
    start = next;
  }
  return checked({ fence, options, commands });
}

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
