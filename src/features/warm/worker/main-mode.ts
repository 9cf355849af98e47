import type { Call } from '../protocol';
import type { callMain, loadMain, Main, Target } from './call-main';
import type { Mode, WorkerParts } from './mode';
import { outputSize } from './open-files';
import { type Restore, snapshotListeners, snapshotProperties } from './snapshot';
import { callSites } from './stack';
import { holdStandardStreams } from './standard-streams';
import { watchWarnings } from './warnings';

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
        this.parts.pending.hasQueuedWork = false;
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

  onReservedSignal(signal: string): void {
    this.parts.retire(`a listener for ${signal}`);
  }

  /** Modules may count on what they have queued, so only a call that has queued nothing can exit. */
  whyRealExit(how: 'exit' | 'idle'): string | undefined {
    const { pending } = this.parts;
    if (!this.#main) return ACTS_ON_LOADING;
    // If we removed such a hook, the module that added it would not know, and would not add it again.
    const isHooked =
      Object.hasOwn(process, 'emit') ||
      process.listeners('exit').some((listener) => !this.#exitListeners.includes(listener));
    if (isHooked) return 'an exit listener that the call added';
    if (how === 'idle') return pending.hasTimers ? 'a timer left behind' : undefined;
    const isBusy = !this.#isInMain || pending.hasQueuedWork || pending.hasTimers;
    return isBusy || isLoadingModule() ? 'an exit after main had queued work' : undefined;
  }

  undo(): undefined {
    this.#isInMain = false;
    for (const restore of this.#restores) restore();
    for (const stream of this.#streams) stream.release();
  }

  async #load(call: Call): Promise<Main> {
    const context = (): string =>
      JSON.stringify([process.env, process.cwd(), process.exitCode, outputSize()]);
    const before = context();
    this.#main = await this.runner.loadMain(this.target, call.args);
    // A module that prints or sets variables as it loads must be loaded for every call.
    const hasActed = this.#streams.some((stream) => stream.wasUsed) || context() !== before;
    if (hasActed) this.parts.retire(ACTS_ON_LOADING);
    this.parts.pending.ignoreBackground();
    for (const stream of this.#streams) stream.keepChanges();
    this.#exitListeners = process.listeners('exit');
    this.#restores = [
      watchWarnings(this.parts.node, this.parts.retire),
      ...[process, console].map(snapshotProperties),
      snapshotListeners(process),
    ];
    return this.#main;
  }
}

/** A module that was stopped half-way would stay in the cache as if it had loaded. */
function isLoadingModule(): boolean {
  return callSites().some((site) => site.getFileName()?.startsWith('node:internal/modules'));
}
