import type { CallHooks } from './call-main';
import { awaitInterrupt } from './control';
import type { Leftovers } from './leftovers';

/**
 * `process.exit` for a worker. Throwing would let the program's `catch` and `finally` blocks run,
 * so the call is stopped dead instead. That is possible only before `main` first waits and while
 * nothing is queued, which is how argument parsers exit. Any other exit is a real one.
 */
export class ExitTrap {
  readonly realExit = process.exit.bind(process);
  readonly #kill = process.kill.bind(process);
  #canStop = false;
  #isExiting = false;
  #sentSignal = false;

  constructor(
    private readonly leftovers: Leftovers,
    mayGoOn: () => boolean,
    private readonly onExit: () => void,
  ) {
    process.exit = (...args) => {
      const [code] = args;
      // What an undefined code means depends on the version of Node.
      const isPlain = args.length === 0 || typeof code === 'number';
      if (this.#canStop && isPlain && !leftovers.hasQueuedWork && mayGoOn() && !isLoadingModule()) {
        process.exitCode = code ?? process.exitCode;
        this.#stop();
      }
      return this.realExit(...args);
    };
    process.kill = (pid, signal) => {
      this.#sentSignal = true;
      if (this.#canStop && process.listenerCount('SIGINT') === 0) this.#stopCatchingInterrupts();
      return this.#kill(pid, signal);
    };
  }

  hooks(): CallHooks {
    const stoppable = process.listenerCount('SIGINT') === 0;
    return {
      stoppable,
      before: () => {
        this.#canStop = stoppable;
        this.#isExiting = false;
        this.#sentSignal = false;
        this.leftovers.hasQueuedWork = false;
      },
      after: (wasStopped) => {
        this.#canStop = false;
        if (wasStopped && this.#isExiting) this.onExit();
        else if (wasStopped) this.#dieOfInterrupt();
        else if (stoppable && this.#sentSignal) setImmediate(hearInterruptsAgain);
        else if (stoppable) hearInterruptsAgain();
      },
    };
  }

  /** Runs the program's exit listeners, and returns its status. */
  emitExit(): number {
    const status = (): number => Number(process.exitCode ?? 0);
    this.leftovers.hasQueuedWork = false;
    // As in Node, a listener that calls process.exit does not set off the listeners again.
    Reflect.set(process, '_exiting', true);
    process.emit('exit', status());
    Reflect.set(process, '_exiting', false);
    const final = status();
    process.exitCode = undefined;
    return final;
  }

  #stop(): void {
    this.#isExiting = true;
    awaitInterrupt();
  }

  /** For a program that may be about to interrupt itself. A last listener's removal does it. */
  #stopCatchingInterrupts(): void {
    this.#canStop = false;
    process.on('SIGINT', () => {}).removeAllListeners('SIGINT');
  }

  #dieOfInterrupt(): void {
    this.#stopCatchingInterrupts();
    this.#kill(process.pid, 'SIGINT');
  }
}

/** A module that was stopped half-way would stay in the cache as if it had loaded. */
function isLoadingModule(): boolean {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = Number.POSITIVE_INFINITY;
  const { stack } = new Error();
  Error.stackTraceLimit = stackTraceLimit;
  return String(stack).includes('node:internal/modules');
}

/** Leaving a stoppable call puts back the default handler, over any that the call installed. */
function hearInterruptsAgain(): void {
  const listeners = process.rawListeners('SIGINT') as NodeJS.SignalsListener[];
  if (listeners.length === 0) return;
  process.removeAllListeners('SIGINT');
  for (const listener of listeners) process.on('SIGINT', listener);
}
