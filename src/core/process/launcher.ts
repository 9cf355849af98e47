import type { WarmCalls } from '../../features/warm/calls';
import type { Outputs, Running } from './child';
import { assertExecutable } from './executable';
import type { Launch, Owner } from './executor';
import { Starter } from './local';
import { type CommandLine, commandLine } from './programs';
import { Watchdog } from './watchdog';

/** Starts processes for all the scripts of a run, and holds what they share. */
export class Launcher {
  readonly #starter: Starter;
  readonly #watchdog: Watchdog | undefined;
  #warm: WarmCalls | undefined;

  constructor(
    private readonly tempDir: string,
    private readonly concurrency: number,
  ) {
    this.#watchdog = process.platform === 'win32' ? undefined : new Watchdog(tempDir);
    this.#starter = new Starter(this.#watchdog);
  }

  get turns(): Starter['turns'] {
    return this.#starter.turns;
  }

  async launch(launch: Launch, outputs: Outputs, owner: Owner): Promise<Running> {
    const { warmth, program } = launch;
    const startCold = (cold = launch): Promise<Running> => this.#startCold(cold, outputs, owner);
    if (!warmth || !(program?.warm || warmth.shelf.shimServerDir)) return startCold();
    return this.#warmCalls.launch({ ...launch, warmth }, outputs, owner, startCold);
  }

  /** Whether a process is a warm worker, which outlives scripts. */
  isWorker(pid: number): boolean {
    return this.#warm?.isWorker(pid) ?? false;
  }

  /** Leaves only the watchdog, which should see the temporary folder removed first. */
  async close(): Promise<void> {
    this.#starter.close();
    await this.#warm?.close();
  }

  async dismissWatchdog(): Promise<void> {
    await this.#watchdog?.dismiss();
  }

  async #startCold(launch: Launch, outputs: Outputs, owner: Owner): Promise<Running> {
    const [file, ...leading]: CommandLine = launch.program
      ? commandLine(launch.program, launch.file)
      : [launch.file];
    const args = [...leading, ...launch.args];
    const resolved = { ...launch, file, args };
    if (!launch.terminal) return this.#starter.start(resolved, outputs, owner);
    // A shell stands between, and would run a file of any format.
    assertExecutable(file, launch.cwd);
    const { launchOnTerminal } =
      require('../../features/terminal/launch') as typeof import('../../features/terminal/launch');
    return launchOnTerminal(this.#starter, resolved, outputs, owner);
  }

  get #warmCalls(): WarmCalls {
    const { WarmCalls } =
      require('../../features/warm/calls') as typeof import('../../features/warm/calls');
    const { tempDir, concurrency } = this;
    const { pipes } = this.#starter;
    this.#warm ??= new WarmCalls({ tempDir, concurrency, pipes, watchdog: this.#watchdog });
    return this.#warm;
  }
}
