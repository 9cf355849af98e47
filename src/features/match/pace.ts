import { nextTurn, now } from '../../util/clock';

/** A computation that may be long. It yields wherever it can be paused. */
export type Work<T> = Generator<void, T, void>;

const LONGEST_TURN_MS = 20;

/** Does the work in turns, so that timers, Ctrl-C and other scripts have theirs. */
export async function paced<T>(work: Work<T>, signal: () => AbortSignal): Promise<T> {
  for (let turnStart = now(); ; ) {
    const step = work.next();
    if (step.done) return step.value;
    if (now() - turnStart < LONGEST_TURN_MS) continue;
    await nextTurn();
    if (signal().aborted) throw signal().reason;
    turnStart = now();
  }
}

export function atOnce<T>(work: Work<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
