import { OsError } from '../system/os-error';
import type { Outputs, Running } from './child';
import { assertDirectory, assertExecutable } from './executable';
import { ProcessGroup } from './group';
import type { Launch, Owner } from './launch';
import { PipePool } from './pipe-pool';
import { type CommandLine, commandLine, type Program } from './programs';
import { type Spawned, spawnGroup } from './spawn';
import { Spawner } from './spawner/spawner';
import { wireFiles } from './warm/file-wiring';
import { WarmPool } from './warm/pool';
import { Watchdog } from './watchdog';
import { type NamedWiring, type Wiring, wirePipes, wireSockets } from './wiring';

const MOST_IDLE_WORKERS = 32;
/** A second process for starting programs pays only in a run that starts many. */
const SPAWNS_BEFORE_SHARING = 50;

/** A worker swaps its standard descriptors, which is known to work only under Node on Unix. */
export function canBeWarm(platform = process.platform, versions = process.versions): boolean {
  return platform !== 'win32' && versions.bun === undefined;
}

/** Starts processes for all the scripts of a run, and holds what they share. */
export class Launcher {
  readonly #pipes = new PipePool();
  readonly #watchdog: Watchdog | undefined;
  readonly #warm: WarmPool;
  readonly #canShare: boolean;
  #spawns = 0;
  #spawner: Spawner | undefined;

  constructor(
    private readonly tempDir: string,
    concurrency: number,
  ) {
    this.#watchdog = process.platform === 'win32' ? undefined : new Watchdog(tempDir);
    this.#canShare = concurrency > 1 && process.platform === 'linux' && canBeWarm();
    this.#warm = new WarmPool(Math.min(4 * concurrency, MOST_IDLE_WORKERS), this.#watchdog);
  }

  async launch(launch: Launch, outputs: Outputs, owner: Owner): Promise<Running> {
    if (launch.program?.warm && launch.mayBeWarm && !launch.terminal && canBeWarm()) {
      return this.#callWarm(launch.program, launch, outputs, owner);
    }
    const [file, ...leading]: CommandLine = launch.program
      ? commandLine(launch.program, launch.file)
      : [launch.file];
    const args = [...leading, ...launch.args];
    assertExecutable(file, launch.cwd);
    if (launch.terminal) return this.#launchOnTerminal({ ...launch, file, args }, outputs, owner);
    const wiring = await this.#wire(launch.stdin, outputs);
    return this.#run(
      () => this.#spawnAnywhere({ ...launch, file, args }, wiring),
      launch.cwd,
      wiring,
      owner,
    );
  }

  /** Whether a process is a warm worker, which outlives scripts. */
  isWorker(pid: number): boolean {
    return this.#warm.has(pid);
  }

  /** Leaves only the watchdog, which should see the temporary folder removed first. */
  async close(): Promise<void> {
    await Promise.all([this.#warm.close(), this.#spawner?.close()]);
    this.#pipes.close();
  }

  async dismissWatchdog(): Promise<void> {
    await this.#watchdog?.dismiss();
  }

  async #wire(stdin: Buffer, outputs: Outputs): Promise<Wiring> {
    return (await wirePipes(this.#pipes, stdin, outputs)) ?? wireSockets(stdin, outputs);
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
      (await wirePipes(this.#pipes, launch.stdin, outputs)) ??
      wireFiles(this.tempDir, launch.stdin, outputs);
    return this.#warm.call(serve, launch, wiring, owner);
  }

  #spawnHere({ file, args, cwd, env }: Launch, stdio: Wiring['stdio']): Spawned | Promise<never> {
    if (this.#canShare && ++this.#spawns === SPAWNS_BEFORE_SHARING) this.#spawner = new Spawner();
    return spawnGroup(file, args, { cwd, env, stdio: [...stdio] }, this.#watchdog);
  }

  async #spawnAnywhere(launch: Launch, wiring: Wiring | NamedWiring): Promise<Spawned> {
    if (!this.#spawner?.isFree || !('paths' in wiring))
      return this.#spawnHere(launch, wiring.stdio);
    const { file, args, cwd, env } = launch;
    const leader = await this.#spawner.spawn({ file, args, cwd, env, streams: wiring.paths });
    return { group: new ProcessGroup(leader, this.#watchdog) };
  }

  async #run(
    start: () => Spawned | Promise<Spawned>,
    cwd: string,
    wiring: Wiring | undefined,
    owner: Owner,
  ): Promise<Running> {
    let spawned: Spawned;
    try {
      spawned = await start();
    } catch (error) {
      void wiring?.handOver();
      assertDirectory(cwd);
      throw error;
    }
    const { group } = spawned;
    owner.adopt(group);
    return {
      pid: group.id,
      exited: group.exited,
      drained: wiring?.handOver(spawned) ?? Promise.resolve(),
      signal: (signal) => group.signalLeader(signal),
      signalGroup: (signal) => group.signal(signal),
      disconnect: () => wiring?.disconnect(),
    };
  }

  #launchOnTerminal(launch: Launch, outputs: Outputs, owner: Owner): Promise<Running> {
    const { launchOnTerminal } = require('./terminal/launch') as typeof import('./terminal/launch');
    return launchOnTerminal(launch, outputs, {
      wire: () => this.#wire(launch.stdin, outputs),
      start: (wrapped, stdio, wiring) =>
        this.#run(() => this.#spawnHere(wrapped, stdio), launch.cwd, wiring, owner),
    });
  }
}
