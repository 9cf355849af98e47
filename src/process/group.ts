import { spawnSync } from 'node:child_process';
import { clearTimeout, setTimeout } from '../system/clock';
import { errorCode } from '../text/errors';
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

/** The first process of a group. */
export interface Leader {
  readonly pid: number;
  readonly exited: Promise<Exit>;
  kill(signal: NodeJS.Signals): void;
}

/**
 * A process and its descendants. Once the group is empty its number may go to a stranger,
 * so from then on it is never signalled.
 */
export class ProcessGroup {
  readonly id: number;
  readonly exited: Promise<Exit>;
  #leaderExited = false;
  #gone = false;
  #recheck: NodeJS.Timeout | undefined;

  constructor(
    private readonly leader: Leader,
    private readonly watchdog: Watchdog | undefined,
  ) {
    this.id = leader.pid;
    watchdog?.watch(this.id);
    this.exited = leader.exited.then((exit) => {
      this.#leaderExited = true;
      this.#watchUntilEmpty();
      return exit;
    });
  }

  get isGone(): boolean {
    if (!this.#gone && this.#leaderExited) {
      const numberReused = (): boolean => trySignal(this.id, 0);
      if (process.platform === 'win32' || !trySignal(-this.id, 0) || numberReused()) this.#forget();
    }
    return this.#gone;
  }

  signalLeader(signal: NodeJS.Signals): void {
    // Windows has no signals, and cannot find descendants once their parent is gone.
    if (process.platform === 'win32') this.signal(signal);
    else this.leader.kill(signal);
  }

  signal(signal: NodeJS.Signals): void {
    if (this.isGone) return;
    if (process.platform !== 'win32') trySignal(-this.id, signal);
    else spawnSync('taskkill', ['/pid', String(this.id), '/t', '/f'], { windowsHide: true });
  }

  /** Kills what is left, and tells whether there was anything. */
  kill(): boolean {
    if (this.isGone) return false;
    this.signal('SIGKILL');
    this.#forget();
    return true;
  }

  #watchUntilEmpty(): void {
    if (!this.isGone) this.#recheck = setTimeout(() => this.#watchUntilEmpty(), RECHECK_MS).unref();
  }

  #forget(): void {
    this.#gone = true;
    clearTimeout(this.#recheck);
    this.watchdog?.forget(this.id);
  }
}
