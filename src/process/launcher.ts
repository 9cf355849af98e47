import { OsError } from '../system/os-error';
import type { Outputs, Running } from './child';
import { assertDirectory, assertExecutable } from './executable';
import type { Launch, Owner } from './launch';
import { type CommandLine, commandLine, type Program } from './programs';
import { Starter } from './starter';
import { wireFiles } from './warm/file-wiring';
import { WarmPool } from './warm/pool';
import { Watchdog } from './watchdog';
import { wirePipes } from './wiring';

const MOST_IDLE_WORKERS = 32;

/** A worker swaps its standard descriptors, which is known to work only under Node on Unix. */
export function canBeWarm(platform = process.platform, versions = process.versions): boolean {
  return platform !== 'win32' && versions.bun === undefined;
}

/** Starts processes for all the scripts of a run, and holds what they share. */
export class Launcher {
  readonly #starter: Starter;
  readonly #watchdog: Watchdog | undefined;
  readonly #warm: WarmPool;

  constructor(
    private readonly tempDir: string,
    concurrency: number,
  ) {
    this.#watchdog = process.platform === 'win32' ? undefined : new Watchdog(tempDir);
    this.#starter = new Starter(this.#watchdog);
    this.#warm = new WarmPool(Math.min(4 * concurrency, MOST_IDLE_WORKERS), this.#watchdog);
  }

  get turns(): Starter['turns'] {
    return this.#starter.turns;
  }

  async launch(launch: Launch, outputs: Outputs, owner: Owner): Promise<Running> {
    if (launch.program?.warm === true && launch.mayBeWarm && !launch.terminal && canBeWarm()) {
      return this.#callWarm(launch.program, launch, outputs, owner);
    }
    const [file, ...leading]: CommandLine = launch.program
      ? commandLine(launch.program, launch.file)
      : [launch.file];
    const args = [...leading, ...launch.args];
    const resolved = { ...launch, file, args };
    if (!launch.terminal) return this.#starter.start(resolved, outputs, owner);
    // A shell stands between, and would run a file of any format.
    assertExecutable(file, launch.cwd);
    const { launchOnTerminal } = require('./terminal/launch') as typeof import('./terminal/launch');
    return launchOnTerminal(this.#starter, resolved, outputs, owner);
  }

  /** Whether a process is a warm worker, which outlives scripts. */
  isWorker(pid: number): boolean {
    return this.#warm.has(pid);
  }

  /** Leaves only the watchdog, which should see the temporary folder removed first. */
  async close(): Promise<void> {
    this.#starter.close();
    await this.#warm.close();
  }

  async dismissWatchdog(): Promise<void> {
    await this.#watchdog?.dismiss();
  }

  async #callWarm(
    program: Program,
    launch: Launch,
    outputs: Outputs,
    owner: Owner,
  ): Promise<Running> {
    const serve = commandLine(program, launch.file, 'serve');
    assertDirectory(launch.cwd);
    if (launch.args.some((arg) => arg.includes('\0'))) {
      throw new OsError('fork/exec', serve[0], { code: 'EINVAL' });
    }
    const wiring =
      (await wirePipes(this.#starter.pipes, launch.stdin, outputs)) ??
      wireFiles(this.tempDir, launch.stdin, outputs);
    return this.#warm.call(serve, launch, wiring, owner);
  }
}
