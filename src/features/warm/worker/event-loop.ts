import type { Internal, NodeInternals } from './node-internals';

const { apply } = Reflect;
const { call } = Function.prototype;
const { forEach } = Array.prototype;

/** Starts work as a process starts it, and stops it as an exit does. */
export class EventLoop {
  readonly #ticks: Internal;
  readonly #pipes: Internal;
  readonly #hooks: Internal;
  readonly #terminate: () => void;

  constructor(node: NodeInternals) {
    this.#ticks = node.scopeOf(process.nextTick);
    this.#pipes = node.binding('pipe_wrap');
    this.#hooks = node.require('internal/async_hooks');
    this.#terminate = node.terminator();
    const needed = [
      this.#ticks.queue.shift,
      this.#ticks.runMicrotasks,
      this.#hooks.clearAsyncIdStack,
    ];
    if (needed.includes(undefined)) throw new Error('an unknown event loop');
  }

  /**
   * Runs `work` with nothing below it on the stack, and timers next in line.
   * Only the callback of a closed handle is called so.
   */
  soon(work: () => void): void {
    new this.#pipes.Pipe(this.#pipes.constants.SOCKET).close(work);
  }

  runTicks(): void {
    this.#ticks.runNextTicks();
  }

  runMicrotasks(): void {
    this.#ticks.runMicrotasks();
  }

  /** Drops all that is running or queued. Timers and immediates must have been cleared. */
  stopDead(): never {
    while (this.#ticks.queue.shift());
    this.#hooks.clearAsyncIdStack();
    // V8 empties its queue of microtasks only when one of them is terminated, so no JavaScript
    // may come between these two. That uses up the termination.
    this.#ticks.enqueueMicrotask(spin);
    apply(forEach, [this.#terminate, this.#ticks.runMicrotasks], [call, call]);
    this.#terminate();
    spin();
  }
}

function spin(): never {
  for (;;);
}
