import type { ExpectedLine } from '../../match/line-edits';
import { COMMENT, COMMENT_ADVICE } from '../diagnoses/failed-command';
import { consoleOptions } from '../page/fence-info';
import type { Fence } from '../page/parse-page';
import { PageFault } from '../page-fault';
import {
  type ConsoleFence,
  checked,
  isBlank,
  type PageCommand,
  statusIn,
  withoutFinalBlanks,
  withoutSign,
} from './console-fence';

const PROMPT = /^\$ +\S/;
export const CONTINUATION = /^>(?: |$)/;
const STDERR = /^!(?: |$)/;
const HIGHEST_STATUS = 255;

export function parseConsole(fence: Fence): ConsoleFence {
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
  const commands: PageCommand[] = [];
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

/** If a command has a `? N` line, any `[N]` line is output. */
function findStatus(fence: Fence, lines: readonly ExpectedLine[]): ExpectedLine | undefined {
  const written = (form: RegExp): ExpectedLine[] =>
    lines.filter((line) => form.test(line.text) && statusIn(line) <= HIGHEST_STATUS);
  const questions = written(/^\? +\d+\s*$/);
  const [first, second] = questions.length > 0 ? questions : written(/^\[\d+\]\s*$/);
  if (!second) return first;
  const advice = 'if one is output, end its line with " (esc)"';
  throw new PageFault(fence.line + 1 + second.index, `the command has a second status; ${advice}`);
}

const HERE_DOCUMENT = /(?<!<)<<(?!<)(-?)\s*\\?(['"]?)([A-Za-z_][\w-]*)\2/;
const FINAL_OPERATOR = /(?<!\\)(?:\||&&)$/;

/** The command whose prompt is at `start`, and the index of its last line. */
function readCommand(fence: Fence, start: number): { text: string; endIndex: number } {
  const { body } = fence;
  const lines = [(body[start] as string).slice(2)];
  for (let end = start; ; end++) {
    const closing = bareHereDocumentEnd(lines.at(-1) as string, body, end);
    while (end < closing) lines.push(body[++end] as string);
    const [last, next] = [lines.at(-1) as string, body[end + 1]];
    if (next === undefined && endsInBackslash(last)) {
      const message = 'the command ends in a backslash, but no line follows';
      throw new PageFault(fence.line + 1 + end, message);
    }
    if (next === undefined || !continues(last, next)) {
      return { text: lines.join('\n'), endIndex: end };
    }
    lines.push(next.replace(CONTINUATION, ''));
  }
}

function continues(line: string, next: string): boolean {
  if (CONTINUATION.test(next) || endsInBackslash(line)) return true;
  return FINAL_OPERATOR.test(line.trimEnd()) && !line.includes('#') && !PROMPT.test(next);
}

function endsInBackslash(line: string): boolean {
  let count = 0;
  while (line[line.length - 1 - count] === '\\') count++;
  return count % 2 === 1;
}

/** Where a here-document that `line` opens is closed with no `>` before it; else `index`. */
function bareHereDocumentEnd(line: string, body: readonly string[], index: number): number {
  const opening = HERE_DOCUMENT.exec(line);
  if (!opening) return index;
  const [, stripsTabs, , word] = opening;
  const isQuoted = /['"#]/.test(line.slice(0, opening.index).replace(/'[^']*'|"[^"]*"/g, ''));
  const closes = (text: string): boolean => (stripsTabs ? text.replace(/^\t+/, '') : text) === word;
  for (let at = index + 1; !isQuoted && at < body.length; at++) {
    const text = body[at] as string;
    if (closes(text)) return at;
    if (closes(text.replace(CONTINUATION, ''))) break;
  }
  return index;
}
