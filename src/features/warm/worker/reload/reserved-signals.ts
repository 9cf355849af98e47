import inspector from 'node:inspector';
import type { Internal, NodeInternals } from '../node-internals';

/** Node ignores the first two and starts its inspector on the third, until a program listens. */
export const RESERVED_SIGNALS: readonly unknown[] = ['SIGPIPE', 'SIGXFSZ', 'SIGUSR1'];

/**
 * Once a listener for such a signal is removed, the process dies of it. Programs that forward signals
 * and signal-exit do listen, so after such a call a handler of the worker's does what Node did.
 */
export class ReservedSignals {
  readonly #handles = new Map<string, Internal>();
  readonly #taken = new Set<string>();

  constructor(
    private readonly node: NodeInternals,
    private readonly retire: (reason: string) => void,
  ) {}

  /** From here on the call has the signal to itself, as a new process would. */
  handOver(signal: string): void {
    this.#taken.add(signal);
    this.#handles.get(signal)?.stop();
  }

  /** Call once the program's listeners are gone. False if a signal cannot be taken back. */
  takeBack(): boolean {
    const numbers = this.node.binding('constants').os.signals;
    const taken = [...this.#taken];
    this.#taken.clear();
    return taken.every((signal) => this.#handleFor(signal).start(numbers[signal]) === 0);
  }

  #handleFor(signal: string): Internal {
    if (!this.#handles.has(signal)) {
      const handle = new (this.node.binding('signal_wrap').Signal)();
      handle.onsignal = () => {
        if (signal !== 'SIGUSR1') return;
        this.retire('the inspector');
        if (!inspector.url()) inspector.open(process.debugPort);
      };
      handle.unref();
      this.#handles.set(signal, handle);
    }
    return this.#handles.get(signal);
  }
}
