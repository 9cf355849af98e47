import type { ChildProcess } from 'node:child_process';
import { clearTimeout, setTimeout } from '../../util/clock';
import { errorCode } from '../../util/errors';
import type { Exit } from './exit';
import type { Watchdog } from './watchdog';

const RECHECK_MS = 250;

/** False if there is no such process or group. Signal 0 only asks. */
export function trySignal(target: number, signal: NodeJS.Signals | 0): boolean {
  // The usual answer is an exception, whose stack would cost more than the system call.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    process.kill(target, signal);
    return true;
  } catch (error) {
    return errorCode(error) !== 'ESRCH';
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** The processes of a group, as the system lets them be reached. */
export interface Members {
  /** Asked only once the leader has exited. */
  haveLeft(): boolean;
  signal(signal: NodeJS.Signals): void;
  /** Nothing more will be asked. */
  release?(): void;
}

function unixGroup(id: number): Members {
  return {
    // A process with the leader's number is a stranger, which shows that the group had emptied.
    haveLeft: () => !trySignal(-id, 0) || trySignal(id, 0),
    signal: (signal) => void trySignal(-id, signal),
  };
}

/** The first process of a group. */
export interface Leader {
  readonly pid: number;
  readonly exited: Promise<Exit>;
  /** Where the system has no process groups. */
  readonly members?: Members;
  kill(signal: NodeJS.Signals): void;
}

/**
 * A process and its descendants. Once the group is empty its number may go to a stranger,
 * so from then on it is never signalled.
 */
export class ProcessGroup {
  readonly id: number;
  readonly exited: Promise<Exit>;
  readonly #members: Members;
  #leaderExited = false;
  #gone = false;
  #recheck: NodeJS.Timeout | undefined;

  constructor(
    private readonly leader: Leader,
    private readonly watchdog: Watchdog | undefined,
  ) {
    this.id = leader.pid;
    this.#members = leader.members ?? unixGroup(this.id);
    watchdog?.watch(this.id);
    this.exited = leader.exited.then((exit) => {
      this.#leaderExited = true;
      this.#watchUntilEmpty();
      return exit;
    });
  }

  get isGone(): boolean {
    if (!this.#gone && this.#leaderExited && this.#members.haveLeft()) this.#forget();
    return this.#gone;
  }

  signalLeader(signal: NodeJS.Signals): void {
    if (!this.#gone) this.leader.kill(signal);
  }

  signal(signal: NodeJS.Signals): void {
    if (!this.isGone) this.#members.signal(signal);
  }

  /** Kills what is left, and tells whether there was anything. */
  kill(): boolean {
    if (this.isGone) return false;
    this.#members.signal('SIGKILL');
    this.#forget();
    return true;
  }

  #watchUntilEmpty(): void {
    if (!this.isGone) this.#recheck = setTimeout(() => this.#watchUntilEmpty(), RECHECK_MS).unref();
  }

  #forget(): void {
    this.#gone = true;
    clearTimeout(this.#recheck);
    this.#members.release?.();
    this.watchdog?.forget(this.id);
  }
}

export interface Spawned {
  /** Absent if another process is its parent. */
  readonly process?: ChildProcess;
  readonly group: ProcessGroup;
}
