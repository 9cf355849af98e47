// A shell says on its stderr that a signal has killed a program, often with a pid. It has no switch
// for that, and its stderr is the command's, so the notice is cut out of the output.
import { MESSAGE_BYTES } from '../diagnoses/failed-command';

const PID_NOTICE = /^bash: line \d+: +\d+ [A-Z]/;
/** For each later process of a pipeline. */
const NOTICE_LINE = /^ +\d+ .* \| /;
/** What sh says, and bash too of SIGTERM, by the status of the command. */
const BARE_NOTICES = new Map([
  [129, 'Hangup'],
  [131, 'Quit'],
  [132, 'Illegal instruction'],
  [134, 'Aborted'],
  [137, 'Killed'],
  [139, 'Segmentation fault'],
  [143, 'Terminated'],
]);
const LONGEST_START = 64;
const START = 'bash: line ';

/** How long the notice at the start of `text` is. It quotes the command, on as many lines. */
function noticeLength(text: string, command: string): number {
  const [first = '', ...rest] = text.split(/(?<=\n)/);
  const later = command.split('\n').slice(1);
  const isQuoted = (line: string): boolean =>
    line.trim() !== '' && later.some((written) => written.startsWith(line.trimEnd()));
  const end = rest.findIndex((line) => !NOTICE_LINE.test(line) && !isQuoted(line));
  return first.length + rest.slice(0, end < 0 ? undefined : end).join('').length;
}

export function withoutNotices(data: Buffer, command: string, status: number): Buffer {
  const pieces: Buffer[] = [];
  let done = 0;
  for (let at = data.indexOf(START); at >= 0; at = data.indexOf(START, Math.max(at + 1, done))) {
    if (!PID_NOTICE.test(data.toString('latin1', at, at + LONGEST_START))) continue;
    pieces.push(data.subarray(done, at));
    const text = data.toString('latin1', at, at + MESSAGE_BYTES);
    done = at + noticeLength(text, Buffer.from(command).toString('latin1'));
  }
  if (done > 0) return Buffer.concat([...pieces, data.subarray(done)]);
  const cause = BARE_NOTICES.get(status);
  const bare = new RegExp(`${cause}(?:: \\d+)?(?: \\(core dumped\\))?\\n$`);
  const found = cause && bare.exec(data.subarray(-LONGEST_START).toString('latin1'));
  return found ? data.subarray(0, -found[0].length) : data;
}
