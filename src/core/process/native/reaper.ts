import os from 'node:os';
import { isMainThread } from 'node:worker_threads';
import { clearTimeout, now, setTimeout } from '../../../util/clock';
import { realGlobal } from '../../../util/host';
import type { Exit } from '../exit';
import { type Leader, trySignal } from '../group';
import type { Libc } from './libc';

const WNOHANG = 1;
const LONGEST_PAUSE_MS = 20;
/** With a signal to tell of an exit, the timer matters only if somebody removes our listener. */
const PAUSE_WITH_SIGNAL_MS = 200;

/** Reads a status of `waitpid`. A real-time signal has no name, and gets Go's words. */
export function exitOf(status: number): Exit {
  const number = status & 0x7f;
  if (number === 0) return { code: (status >> 8) & 0xff, signal: null };
  const name = Object.entries(os.constants.signals).find(([, known]) => known === number)?.[0];
  return { code: null, signal: (name ?? `signal ${number}`) as NodeJS.Signals };
}

/**
 * Collects the children that Node does not know of. It asks for each by its id, since the rest
 * are Node's or another thread's. A worker thread hears no signals, and so only has the timer.
 */
export class Reaper {
  readonly #living = new Map<number, (exit: Exit) => void>();
  readonly #status = new Int32Array(new ArrayBuffer(4));
  #timer: NodeJS.Timeout | undefined;
  #lastStartAt = 0;
  #stopListening: (() => void) | undefined;

  constructor(private readonly libc: Pick<Libc, 'waitpid'>) {
    if (isMainThread) this.#stopListening = onChildSignal(() => this.#reap());
  }

  adopt(pid: number): Leader {
    const exited = new Promise<Exit>((resolve) => this.#living.set(pid, resolve));
    this.#lastStartAt = now();
    if (this.#stopListening && this.#timer) this.#timer.ref();
    else this.#lookLater();
    // Until it is collected, its id cannot go to a stranger.
    return { pid, exited, kill: (signal) => this.#living.has(pid) && trySignal(pid, signal) };
  }

  /** A child that is still dying is collected later, but does not keep this process alive. */
  close(): void {
    this.#stopListening?.();
    this.#stopListening = undefined;
    this.#reap();
    this.#timer?.unref();
  }

  #reap(): void {
    for (const [pid, resolve] of this.#living) {
      const answer = this.libc.waitpid(pid, this.#status, WNOHANG);
      if (answer === 0) continue;
      this.#living.delete(pid);
      // If other native code took the status, it must at least not count as success.
      resolve(answer === pid ? exitOf(this.#status[0] as number) : { code: 255, signal: null });
    }
    if (this.#living.size === 0) this.#timer?.unref();
  }

  #lookLater(): void {
    clearTimeout(this.#timer);
    // Most programs end soon, and one that has run long will not mind a tenth more.
    const age = now() - this.#lastStartAt;
    const pause = this.#stopListening ? PAUSE_WITH_SIGNAL_MS : Math.min(age / 10, LONGEST_PAUSE_MS);
    this.#timer = setTimeout(() => {
      const holdsProcess = this.#timer?.hasRef();
      this.#timer = undefined;
      this.#reap();
      if (this.#living.size === 0) return;
      this.#lookLater();
      if (!holdsProcess) (this.#timer as NodeJS.Timeout | undefined)?.unref();
    }, pause);
  }
}

/** Returns the function that stops listening. */
function onChildSignal(listener: () => void): () => void {
  const real = realGlobal('process');
  // Any number of suites may run at once, which is no leak to warn of.
  const most = real.getMaxListeners();
  real.setMaxListeners(0).on('SIGCHLD', listener).setMaxListeners(most);
  return () => real.off('SIGCHLD', listener);
}
