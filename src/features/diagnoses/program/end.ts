// How a program ended, or failed to start, on a line that passed.
import type { Expectation } from '../../../core/language/lexer';
import { describeExit, type Exit } from '../../../core/process/exit';
import { formatDuration } from '../../../util/duration';
import { goQuote } from '../../../util/go-strings';
import type { Rule } from '../rule';

export interface AbandonedJob {
  readonly commandLine: string;
  readonly expects: Expectation;
  /** Undefined while it runs. */
  readonly exit: Exit | undefined;
  /** The script ended it. */
  readonly wasKilled: boolean;
}

export const crashedJob: Rule<AbandonedJob> = {
  name: 'crashed-job',
  check({ commandLine, expects, exit, wasKilled }) {
    if (!exit || exit.code === 0 || wasKilled || expects !== 'success') return undefined;
    return `background job ${goQuote(commandLine)} failed with ${describeExit(exit)} and was never waited for`;
  },
};

export const heldOutput: Rule<{
  readonly program: string;
  readonly heldForMs: number | undefined;
}> = {
  name: 'held-output',
  check({ program, heldForMs }) {
    if (heldForMs === undefined) return undefined;
    return `a process started by ${program} still held its output open ${formatDuration(heldForMs)} after it exited; redirect that process's output, or start it with &`;
  },
};

export interface FailedStart {
  readonly program: string;
  readonly expects: Expectation;
  readonly reason: string;
}

export const neverStarted: Rule<FailedStart> = {
  name: 'never-started',
  check: ({ program, expects, reason }) =>
    expects === 'success'
      ? undefined
      : `${program} failed only because it could not be started: ${reason}`,
};
