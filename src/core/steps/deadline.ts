import { now } from '../../util/clock';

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
