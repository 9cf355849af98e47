import { delay, now, settlesWithin } from '../../util/clock';
import { Child, type Running } from './child';
import type { Launch, Owner } from './executor';
import { type ProcessGroup, trySignal } from './group';
import type { Launcher } from './launcher';
import { StrayFinder } from './strays';

const DYING_MS = 2000;

/** This machine's launcher, or a container's. */
export type Launching = Pick<Launcher, 'launch' | 'isWorker' | 'turns'>;

/** All the processes of one script, so that none outlives it. */
export class Family implements Owner {
  readonly #groups = new Set<ProcessGroup>();
  readonly #connected = new Set<Running>();
  readonly #strays: StrayFinder | undefined;
  #ended = false;

  constructor(
    private readonly launcher: Launching,
    workDir: string,
  ) {
    this.#strays = process.platform === 'linux' ? new StrayFinder(workDir) : undefined;
  }

  /** `signal` ends a wait for descriptors. */
  start(launch: Launch, maxOutput: number, signal?: AbortSignal): Promise<Child> {
    return Child.start(maxOutput, async (outputs) => {
      const start = (): Promise<Running> => this.launcher.launch(launch, outputs, this);
      const running = await this.launcher.turns.take(this, start, signal);
      this.#connected.add(running);
      // Letting go early frees the output, and input that the process never read.
      void Promise.all([running.exited, running.drained]).then(() => {
        this.#connected.delete(running);
        running.disconnect();
      });
      if (this.#ended) this.kill();
      return running;
    });
  }

  adopt(group: ProcessGroup): void {
    this.#groups.add(group);
    void group.exited.then(() => group.isGone && this.#groups.delete(group));
  }

  /** Kills everything at once. Returns the groups that were not yet empty. */
  kill(): ProcessGroup[] {
    this.#ended = true;
    this.launcher.turns.leave(this);
    for (const running of this.#connected) {
      running.signalGroup('SIGKILL');
      running.disconnect();
    }
    return [...this.#groups].filter((group) => group.kill());
  }

  /** Kills what left its group. Tells whether any of it, or of `groups`, was still alive. */
  killStrays(groups: readonly ProcessGroup[] = []): boolean {
    const found = this.#strays?.find(groups.map((group) => group.id)) ?? [];
    // A warm worker and its helpers, such as a TypeScript compiler, serve later scripts too.
    const strays = found.filter(
      ({ pid, parent }) => ![pid, parent].some((id) => this.launcher.isWorker(id)),
    );
    for (const { pid } of strays) trySignal(pid, 'SIGKILL');
    return strays.length > 0;
  }

  /** Kills everything and waits until it is dead, so that nothing still writes to `$WORK`. */
  async end(): Promise<void> {
    const killed = this.kill();
    const giveUpAt = now() + DYING_MS;
    while (this.killStrays(killed) && now() < giveUpAt) await delay(1);
    if (killed.length > 0) {
      await settlesWithin(Promise.all(killed.map((group) => group.exited)), DYING_MS);
    }
  }
}
