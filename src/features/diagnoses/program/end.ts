// What a program left behind.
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
  /** The script waited for it or ended it. */
  readonly isAccountedFor: boolean;
}

export const crashedJob: Rule<AbandonedJob> = {
  name: 'crashed-job',
  check({ commandLine, expects, exit, isAccountedFor }) {
    if (!exit || exit.code === 0 || isAccountedFor || expects !== 'success') return undefined;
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

export interface HomeWrite {
  /** What has changed in the home folder that all scripts share, if anything has. */
  readonly changed: string | undefined;
  readonly othersWereRunning: boolean;
}

export const sharedHome: Rule<HomeWrite> = {
  name: 'shared-home',
  check({ changed, othersWereRunning }) {
    if (changed === undefined) return undefined;
    const writer = othersWereRunning ? 'this script, or one that ran beside it,' : 'this script';
    return `${writer} wrote ${changed}, which root can do, and all later scripts will find it there; give the script a home of its own with "env HOME=$WORK"`;
  },
};
