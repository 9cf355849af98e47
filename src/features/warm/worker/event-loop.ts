import { setImmediate } from 'node:timers';
import type { Internal, NodeInternals } from './node-internals';
import type { PendingWork } from './pending-work';

const { apply } = Reflect;
const { call } = Function.prototype;
const { forEach } = Array.prototype;

const NEVER_MS = 2 ** 31 - 1;

/** Starts work as a process starts it, and stops it as an exit does. */
export class EventLoop {
  readonly #ticks: Internal;
  readonly #pipes: Internal;
  readonly #hooks: Internal;
  readonly #terminate: () => void;
  readonly #scheduleTimers: (ms: number) => void;
  #areTimersHeld = false;

  constructor(
    node: NodeInternals,
    private readonly pending: PendingWork,
  ) {
    this.#scheduleTimers = node.binding('timers').scheduleTimer;
    this.#ticks = node.scopeOf(process.nextTick);
    this.#pipes = node.binding('pipe_wrap');
    this.#hooks = node.require('internal/async_hooks');
    this.#terminate = node.terminator();
    const needed = [
      this.#ticks.queue.shift,
      this.#ticks.runMicrotasks,
      this.#scheduleTimers,
      this.#hooks.clearAsyncIdStack,
    ];
    if (needed.includes(undefined)) throw new Error('an unknown event loop');
  }

  /**
   * Runs `work` on an empty stack, just before the timers, as Node runs a main script.
   * Only the callback for closing a handle runs at that point.
   */
  soon(work: () => void): void {
    this.pending.untracked(() => new this.#pipes.Pipe(this.#pipes.constants.SOCKET).close(work));
  }

  /**
   * After a main script, a process runs its due timers only if something holds the event loop open.
   * The worker is already inside the loop, so it holds timers back until libuv has decided that.
   */
  runAsMain(main: () => void): void {
    // Handles call back in the reverse order of their closing.
    this.soon(() => {
      if (!this.pending.hasTimers || this.pending.holdsLoop) return;
      this.#areTimersHeld = true;
      this.#scheduleTimers(NEVER_MS);
      this.pending.untracked(() => setImmediate(() => this.releaseTimers()).unref());
    });
    this.soon(main);
  }

  releaseTimers(): void {
    if (this.#areTimersHeld) this.#scheduleTimers(0);
    this.#areTimersHeld = false;
  }

  /** Also runs microtasks, and reports rejections that nothing has handled. */
  runTicks(): void {
    this.#ticks.runNextTicks();
  }

  /** Drops all that is running or queued. Timers and immediates must have been cleared. */
  stopDead(): never {
    while (this.#ticks.queue.shift());
    this.#hooks.clearAsyncIdStack();
    // V8 empties its queue of microtasks only when one of them is terminated, so no JavaScript
    // may run between these two calls. A second termination then stops the caller.
    this.#ticks.enqueueMicrotask(spin);
    apply(forEach, [this.#terminate, this.#ticks.runMicrotasks], [call, call]);
    this.#terminate();
    spin();
  }
}

function spin(): never {
  for (;;);
}
