import { toBuffer } from '../../../util/bytes';
import { visibleLines } from '../../match/output-lines';
import type { Result } from '../shell/runner';
import type { Command } from './transcript';

export interface Run {
  readonly command: Command;
  readonly result: Result;
}

const BLANKS = Buffer.from(' \t\r\n');

/** With no blanks at the end but one newline. */
function asLines(output: Buffer): Buffer[] {
  const end = output.findLastIndex((byte) => !BLANKS.includes(byte)) + 1;
  return end === 0 ? [] : [output.subarray(0, end), Buffer.from('\n')];
}

/** Commands as mdspec compares them: their lines in a row, but for blank ones on stderr. */
export function asOne(runs: readonly Run[]): Run {
  const [first, last] = [runs[0], runs.at(-1)] as [Run, Run];
  const stdout =
    runs.length === 1
      ? first.result.stdout
      : Buffer.concat(runs.flatMap(({ result }) => asLines(result.stdout)));
  const stderr = runs.flatMap(({ result }) => visibleLines(result.stderr)).filter(Boolean);
  return {
    command: {
      ...last.command,
      line: first.command.line,
      endIndex: first.command.endIndex,
      stdout: runs.flatMap(({ command }) => command.stdout),
      stderr: runs.flatMap(({ command }) => command.stderr ?? []),
    },
    result: {
      stdout,
      stderr: toBuffer(stderr.map((line) => `${line}\n`).join('')),
      status: last.result.status,
    },
  };
}
