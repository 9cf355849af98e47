const LEAST_GRACE_MS = 100;
const SHARE_OF_TIME_LEFT = 1 / 20;

/** How a run makes sure of ending by its deadline. */
export interface DeadlinePlan {
  /** When scripts time out, on the clock of `now()`, or Infinity. */
  readonly stopAt: number;
  /** The longest that a program may then take to end before it is killed. */
  readonly graceMs: number;
}

/** Go's margin: one grace period for the programs to end, and one for cleaning up and reporting. */
export function planDeadline(timeLeft: number, startedAt: number): DeadlinePlan {
  if (timeLeft === Number.POSITIVE_INFINITY) return { stopAt: timeLeft, graceMs: timeLeft };
  const graceMs = Math.max(timeLeft * SHARE_OF_TIME_LEFT, LEAST_GRACE_MS);
  return { stopAt: startedAt + timeLeft - 2 * graceMs, graceMs };
}
