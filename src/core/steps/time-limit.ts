import { clearTimeout, LONGEST_TIMER_MS, now, setTimeout } from '../../util/clock';
import { formatDuration } from '../../util/duration';
import { realGlobal } from '../../util/host';
import { Halt } from '../errors';

const TIMED_OUT = 'test timed out while running command';

export function timeoutHalt(milliseconds: number): Halt {
  const hint = `the limit is ${formatDuration(milliseconds)}; the timeout param and the -timeout flag change it`;
  return new Halt(TIMED_OUT, 'timeout', hint);
}

export function deadlineHalt(): Halt {
  return new Halt(
    TIMED_OUT,
    'timeout',
    'the deadline of the whole run has come, less a margin for cleaning up',
  );
}

/** Bounds a stretch of a script's work. */
export class TimeLimit {
  reason: Halt | undefined;
  #controller: AbortController | undefined;
  #timer: NodeJS.Timeout | undefined;
  #expiresAt = Number.POSITIVE_INFINITY;
  #onExpiry: (() => Halt) | undefined;

  constructor(
    private readonly onHalt: (reason: Halt) => void,
    private readonly isWaived: () => boolean,
  ) {}

  /** Made on demand, since most scripts never look. */
  get signal(): AbortSignal {
    this.#controller ??= new (realGlobal('AbortController'))();
    if (this.reason) this.#controller.abort(this.reason);
    return this.#controller.signal;
  }

  /** Halts after this long, unless it is due sooner. */
  shorten(milliseconds: number, reason: () => Halt): void {
    if (this.#timer && now() + milliseconds >= this.#expiresAt) return;
    clearTimeout(this.#timer);
    this.#expiresAt = now() + milliseconds;
    this.#onExpiry = reason;
    // Even with no limit the timer runs: else a promise that never settles ends Node with status 0.
    const wait = Math.min(Math.max(milliseconds, 0), LONGEST_TIMER_MS);
    this.#timer = setTimeout(() => this.halt(reason()), wait);
  }

  /** Throws once halted. Looks at the clock, since synchronous work gives the timer no turn. */
  check(): void {
    if (this.#onExpiry && now() >= this.#expiresAt) this.halt(this.#onExpiry());
    if (this.reason) throw this.reason;
  }

  halt(reason: Halt): void {
    if (this.reason || (reason.kind === 'timeout' && this.isWaived())) return;
    this.reason = reason;
    this.lift();
    this.onHalt(reason);
    this.#controller?.abort(reason);
  }

  lift(): void {
    clearTimeout(this.#timer);
    this.#onExpiry = undefined;
  }
}

const LEAST_GRACE_MS = 100;
const SHARE_OF_TIME_LEFT = 1 / 20;

/** How a run makes sure of ending in time. Both are on the clock of `now()`, or Infinity. */
export interface Deadline {
  /** When scripts time out. */
  readonly stopAt: number;
  /** When programs that were asked to end are killed. */
  readonly killAt: number;
}

/** Go's margin: one grace period for the programs to end, and one for cleaning up and reporting. */
export function planDeadline(timeLeft: number, startedAt = now()): Deadline {
  if (timeLeft === Number.POSITIVE_INFINITY) return { stopAt: timeLeft, killAt: timeLeft };
  const grace = Math.max(timeLeft * SHARE_OF_TIME_LEFT, LEAST_GRACE_MS);
  const end = startedAt + timeLeft;
  return { stopAt: end - 2 * grace, killAt: end - grace };
}

/** The time that a program gets to end in: the usual, unless the deadline is nearer. */
export function graceWithin({ killAt }: Deadline, usualMs: number): number {
  return Math.min(usualMs, Math.max(killAt - now(), 0));
}
