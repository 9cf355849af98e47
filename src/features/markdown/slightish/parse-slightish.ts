import type { ExpectedLine } from '../../match/line-edits';
import { PageFault } from '../page-fault';

/** A command and what it should give. Indexes count the lines of the file, from 0. */
export interface Case {
  readonly index: number;
  command: string;
  /** Of the command's last line. */
  endIndex: number;
  readonly stdout: ExpectedLine[];
  readonly stderr: ExpectedLine[];
  status: ExpectedLine | undefined;
}

const ORDER = 'a "$ " line comes first, then any "| ", then any "@ ", then at most one "? N"';

/** `lines` have no line ends. Any line without one of the four prefixes is prose. */
export function parseSlightish(lines: readonly string[]): Case[] {
  const cases: Case[] = [];
  for (const [index, line] of lines.entries()) {
    const current = cases.at(-1);
    if (current?.endIndex === index - 1 && lines[index - 1]?.endsWith('\\')) {
      current.command += line.replace(/\\$/, '');
      current.endIndex = index;
      continue;
    }
    if (!/^[$|@?] /.test(line)) continue;
    const [sign, text] = [line.charAt(0), line.slice(2)];
    const open = current?.status ? undefined : current;
    if (sign === '$' && text !== '') {
      const command = text.replace(/\\$/, '');
      cases.push({ index, command, endIndex: index, stdout: [], stderr: [], status: undefined });
    } else if (sign === '|' && open?.stderr.length === 0) open.stdout.push({ index, text });
    else if (sign === '@' && open) open.stderr.push({ index, text });
    else if (sign === '?' && open && /^\d+$/.test(text)) open.status = { index, text };
    else throw new PageFault(index + 1, `this line is out of place: ${ORDER}`);
  }
  return cases;
}
