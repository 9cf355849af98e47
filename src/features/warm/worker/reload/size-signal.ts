import { constants } from 'node:os';
import type { Internal, NodeInternals } from '../node-internals';

const { SIGXFSZ } = constants.signals;

/**
 * Node ignores SIGXFSZ until a program has listened for it, and after that dies of it.
 * signal-exit, which half of npm loads, does listen. That would cost a worker for each call.
 */
export class SizeSignal {
  #handle: Internal;
  #wasTaken = false;

  constructor(private readonly node: NodeInternals) {}

  /** From here on the call has the signal to itself, as a new process would. */
  handOver(): void {
    this.#wasTaken = true;
    this.#handle?.stop();
  }

  /** Nothing can have it ignored again, but a handler that does nothing comes to the same. */
  ignore(): boolean {
    if (!this.#wasTaken) return true;
    this.#wasTaken = false;
    this.#handle ??= new (this.node.binding('signal_wrap').Signal)();
    this.#handle.onsignal = () => {};
    this.#handle.unref();
    return this.#handle.start(SIGXFSZ) === 0;
  }
}
