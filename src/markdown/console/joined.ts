import { visibleLines } from '../../expect/output-lines';
import { toBuffer } from '../../text/bytes';
import type { Result } from '../shell/runner';
import type { Command } from './transcript';

export interface Run {
  readonly command: Command;
  readonly result: Result;
}

/** Commands as mdspec compares them: their lines in a row, but for blank ones on stderr. */
export function asOne(runs: readonly Run[]): Run {
  const [first, last] = [runs[0], runs.at(-1)] as [Run, Run];
  const printed = (stream: 'stdout' | 'stderr'): Buffer => {
    const lines = runs.flatMap(({ result }) => visibleLines(result[stream]));
    const kept = stream === 'stderr' ? lines.filter(Boolean) : lines;
    return toBuffer(kept.map((line) => `${line}\n`).join(''));
  };
  return {
    command: {
      ...last.command,
      line: first.command.line,
      endIndex: first.command.endIndex,
      stdout: runs.flatMap(({ command }) => command.stdout),
      stderr: runs.flatMap(({ command }) => command.stderr ?? []),
    },
    result: { stdout: printed('stdout'), stderr: printed('stderr'), status: last.result.status },
  };
}
