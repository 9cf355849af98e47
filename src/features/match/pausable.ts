import { nextTurn, now } from '../../util/clock';

/** A computation that may be long. It yields wherever it can be paused. */
export type Pausable<T> = Generator<void, T, void>;

const LONGEST_TURN_MS = 20;

/** Yields to the event loop now and then, so that timers, Ctrl-C and other scripts can run. */
export async function runInTurns<T>(work: Pausable<T>, signal: () => AbortSignal): Promise<T> {
  for (let turnStart = now(); ; ) {
    const step = work.next();
    if (step.done) return step.value;
    if (now() - turnStart < LONGEST_TURN_MS) continue;
    await nextTurn();
    if (signal().aborted) throw signal().reason;
    turnStart = now();
  }
}

export function runToEnd<T>(work: Pausable<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
