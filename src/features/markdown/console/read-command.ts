// Where a command that takes several lines of a fence ends.
import type { Fence } from '../page/parse-page';
import { PageFault } from '../page-fault';

export const PROMPT = /^\$ +\S/;
export const CONTINUATION = /^>(?: |$)/;

const HERE_DOCUMENT = /(?<!<)<<(?!<)(-?)\s*\\?(['"]?)([A-Za-z_][\w-]*)\2/;
const FINAL_OPERATOR = /(?<!\\)(?:\||&&)$/;

/** The command whose prompt is at `start`, and the index of its last line. */
export function readCommand(fence: Fence, start: number): { text: string; endIndex: number } {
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
