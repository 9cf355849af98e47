// What runs the commands of a page: its one shell, a new shell for each, or a REPL.

import { Halt } from '../../../core/errors';
import type { Child } from '../../../core/process/child';
import type { Connections } from '../../../core/process/script-processes';
import type { Script } from '../../../core/script';
import { endsLine } from '../../../util/bytes';
import { LONGEST_TIMER_MS, setTimeout } from '../../../util/clock';
import { formatDuration } from '../../../util/duration';

export interface ShellOutput {
  readonly stdout: Buffer;
  readonly stderr: Buffer;
}

export interface ShellResult extends ShellOutput {
  readonly status: number;
}

export interface RunOptions {
  /** Stderr goes to stdout, in the order in which the two are written. */
  readonly mergesStreams: boolean;
  /** Milliseconds for this command, within the script's own limit. */
  readonly timeout?: number;
}

export interface CommandRunner {
  /** If the command is cut short, the log gets its output so far. */
  run(command: string, options: RunOptions): Promise<ShellResult>;
}

export interface PageShell extends CommandRunner {
  /** Starts a command that stays, in the directory and with the variables that the next would have. */
  start(command: string, connections: Connections): Promise<Child>;
  /** Starts the next command from nothing. */
  reset(): Promise<void>;
}

export const STOP_GRACE_MS = 500;

export function logCommand({ transcript, secrets }: Script, command: string): void {
  for (const [index, line] of command.trimEnd().split('\n').entries()) {
    transcript.line(`${index === 0 ? '$' : '>'} ${secrets.hideInSource(line)}`, 'command');
  }
}

export function showOutput({ transcript }: Script, streams: ShellOutput): void {
  for (const name of ['stdout', 'stderr'] as const) {
    transcript.stream(name, streams[name], endsLine(streams[name]) ? '' : '\n');
  }
}

/** Halts the script unless the timer is cleared in time. */
export function limitCommand(
  { limit }: Pick<Script['steps'], 'limit'>,
  timeout: number | undefined,
): NodeJS.Timeout | undefined {
  if (timeout === undefined) return undefined;
  const message = `command timed out after ${formatDuration(timeout)}`;
  const hint = 'the page sets that limit, with "timeout" in its front matter or on the fence';
  const halt = (): void => limit.halt(new Halt(message, 'timeout', hint));
  return setTimeout(halt, Math.min(timeout, LONGEST_TIMER_MS));
}

export function statusProblem(actual: number, expected: number = actual): string[] {
  return actual === expected ? [] : [`exit status ${actual}, expected ${expected}`];
}
