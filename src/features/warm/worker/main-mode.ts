import type { Call } from '../protocol';
import type { callMain, loadMain, Main, Target } from './call-main';
import type { Mode, WorkerParts } from './mode';
import { type Restore, snapshotListeners, snapshotProperties } from './snapshot';
import { holdStandardStreams } from './standard-streams';

const ACTS_ON_LOADING = 'a module that acts as it loads';

export interface Runner {
  readonly callMain: typeof callMain;
  readonly loadMain: typeof loadMain;
}

/** Loads a module once, and calls its `main` for each call. What modules hold is kept. */
export class MainMode implements Mode {
  readonly #streams = holdStandardStreams();
  #main: Main | undefined;
  #restores: Restore[] = [];
  #exitListeners: unknown[] = [];
  #isInMain = false;

  constructor(
    private readonly parts: WorkerParts,
    private readonly target: Target,
    private readonly runner: Runner,
  ) {}

  start(call: Call): void {
    const hooks = {
      before: (): void => {
        this.#isInMain = true;
        this.parts.leftovers.hasQueuedWork = false;
      },
      after: (): void => {
        this.#isInMain = false;
      },
    };
    const start = (main: Main): void =>
      this.runner.callMain(main, this.target.file, call.args, hooks);
    if (this.#main) start(this.#main);
    else void this.#load(call).then(start);
  }

  /** Modules may count on what they have queued, so only a call that has queued nothing can exit. */
  whyNotEnd(how: 'exit' | 'idle'): string | undefined {
    const { leftovers } = this.parts;
    if (!this.#main) return ACTS_ON_LOADING;
    // A module would think that these were still in place, or had still to be called.
    const isHooked =
      Object.hasOwn(process, 'emit') ||
      process.listeners('exit').some((listener) => !this.#exitListeners.includes(listener));
    if (isHooked) return 'an exit listener that the call added';
    if (how === 'idle') return leftovers.hasTimers ? 'a timer left behind' : undefined;
    const isBusy = !this.#isInMain || leftovers.hasQueuedWork || leftovers.hasTimers;
    return isBusy || isLoadingModule() ? 'an exit after main had queued work' : undefined;
  }

  undo(): undefined {
    this.#isInMain = false;
    for (const restore of this.#restores) restore();
    for (const stream of this.#streams) stream.release();
  }

  async #load(call: Call): Promise<Main> {
    const surroundings = (): string =>
      JSON.stringify([process.env, process.cwd(), process.exitCode]);
    const before = surroundings();
    this.#main = await this.runner.loadMain(this.target, call.args);
    // What a module does to its call on loading, it must do to every call.
    const hasActed = this.#streams.some((stream) => stream.wasUsed) || surroundings() !== before;
    if (hasActed) this.parts.doubt(ACTS_ON_LOADING);
    this.parts.leftovers.excuseBackground();
    for (const stream of this.#streams) stream.keepChanges();
    this.#exitListeners = process.listeners('exit');
    this.#restores = [...[process, console].map(snapshotProperties), snapshotListeners(process)];
    return this.#main;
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
