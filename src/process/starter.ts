import type { Outputs, Running } from './child';
import { assertDirectory } from './executable';
import { ProcessGroup } from './group';
import type { Launch, Owner } from './launch';
import { PipePool } from './pipe-pool';
import { type Spawned, spawnGroup } from './spawn';
import { Spawner } from './spawner/spawner';
import type { Watchdog } from './watchdog';
import { type NamedWiring, type Wiring, wirePipes, wireSockets } from './wiring';

/** A second process for starting programs pays only in a run that starts many. */
const SPAWNS_BEFORE_SHARING = 50;

/** Starts a file as a new process. */
export class Starter {
  readonly pipes = new PipePool();
  readonly #canShare: boolean;
  #spawns = 0;
  #spawner: Spawner | undefined;

  constructor(
    concurrency: number,
    private readonly watchdog: Watchdog | undefined,
  ) {
    this.#canShare = concurrency > 1 && process.platform === 'linux' && !process.versions.bun;
  }

  /** With pipes for its three streams. */
  async start(launch: Launch, outputs: Outputs, owner: Owner): Promise<Running> {
    const wiring = await this.wire(launch.stdin, outputs);
    return this.#run(() => this.#spawnAnywhere(launch, wiring), launch.cwd, wiring, owner);
  }

  /** On descriptors that the caller chooses, some of which may be those of `wiring`. */
  startOn(
    launch: Launch,
    stdio: Wiring['stdio'],
    wiring: Wiring | undefined,
    owner: Owner,
  ): Promise<Running> {
    return this.#run(() => this.#spawnHere(launch, stdio), launch.cwd, wiring, owner);
  }

  async wire(stdin: Buffer, outputs: Outputs): Promise<Wiring> {
    return (await wirePipes(this.pipes, stdin, outputs)) ?? wireSockets(stdin, outputs);
  }

  async close(): Promise<void> {
    await this.#spawner?.close();
    this.pipes.close();
  }

  #spawnHere({ file, args, cwd, env }: Launch, stdio: Wiring['stdio']): Spawned | Promise<never> {
    if (this.#canShare && ++this.#spawns === SPAWNS_BEFORE_SHARING) this.#spawner = new Spawner();
    return spawnGroup(file, args, { cwd, env, stdio: [...stdio] }, this.watchdog);
  }

  async #spawnAnywhere(launch: Launch, wiring: Wiring | NamedWiring): Promise<Spawned> {
    if (!this.#spawner?.isFree || !('paths' in wiring))
      return this.#spawnHere(launch, wiring.stdio);
    const { file, args, cwd, env } = launch;
    const leader = await this.#spawner.spawn({ file, args, cwd, env, streams: wiring.paths });
    return { group: new ProcessGroup(leader, this.watchdog) };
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
}
