import { errorMessage } from '../../util/errors';
import type { Outputs, Running } from './child';
import { Descriptors, Turns } from './descriptors';
import { assertDirectory, assertExecutable } from './executable';
import type { Launch, Owner } from './executor';
import { ProcessGroup } from './group';
import type { Posix } from './native/posix';
import { PipePool } from './pipe-pool';
import { type Spawned, spawnGroup } from './spawn';
import type { Watchdog } from './watchdog';
import { type Wiring, wirePipes, wireSockets } from './wiring';
import { Withheld } from './withheld';

/** Loading koffi takes about as long as Node's `spawn` wastes on this many programs. */
const STARTS_BEFORE_POSIX = 6;

/** Starts a file as a new process: with Node's `spawn` at first, and then with `posix_spawn`. */
export class Starter {
  readonly #descriptors = new Descriptors();
  readonly pipes = new PipePool(this.#descriptors);
  readonly turns = new Turns(this.#descriptors);
  /** `node` or `posix` forces one way. */
  readonly #way = process.env.TESTSCRIPT_SPAWN;
  readonly withheld = new Withheld(this.#way !== 'node' && !process.versions.bun);
  #starts = 0;
  #posix: Posix | undefined;

  constructor(private readonly watchdog: Watchdog | undefined) {}

  /** With pipes for its three streams. */
  async start(launch: Launch, outputs: Outputs, owner: Owner): Promise<Running> {
    const wiring = await this.wire(launch.stdin, outputs);
    return this.startOn(launch, wiring.stdio, wiring, owner);
  }

  /** On descriptors that the caller chooses, some of which may be those of `wiring`. */
  async startOn(
    launch: Launch,
    stdio: Wiring['stdio'],
    wiring: Wiring | undefined,
    owner: Owner,
  ): Promise<Running> {
    let spawned: Spawned;
    try {
      spawned = await this.#spawn(launch, stdio);
    } catch (error) {
      void wiring?.handOver();
      assertDirectory(launch.cwd);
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

  async wire(stdin: Buffer, outputs: Outputs): Promise<Wiring> {
    return (await wirePipes(this.pipes, stdin, outputs)) ?? wireSockets(stdin, outputs);
  }

  close(): void {
    this.#posix?.close();
    this.pipes.close();
  }

  #spawn(launch: Launch, stdio: Wiring['stdio']): Spawned | Promise<never> {
    const posix = this.#posixIfWorthwhile();
    if (posix && stdio.every((fd) => typeof fd === 'number')) {
      return { group: new ProcessGroup(posix.spawn(launch, stdio), this.watchdog) };
    }
    const { file, args, cwd } = launch;
    assertExecutable(file, cwd);
    // Node would put its own value back where a script has unset this one.
    const env = { ...launch.env, NODE_V8_COVERAGE: launch.env.NODE_V8_COVERAGE };
    return this.withheld.covering(stdio, (all) =>
      spawnGroup(file, args, { cwd, env, stdio: all }, this.watchdog),
    );
  }

  #posixIfWorthwhile(): Posix | undefined {
    const isForced = this.#way === 'posix';
    if (this.#posix || this.#way === 'node') return this.#posix;
    if (!isForced && this.#starts++ !== STARTS_BEFORE_POSIX) return undefined;
    try {
      const { Posix } = require('./native/posix') as typeof import('./native/posix');
      this.#posix = new Posix();
      this.pipes.posix = this.#posix;
    } catch (error) {
      const cause = errorMessage(error).split('\n')[0];
      if (isForced) throw new Error(`TESTSCRIPT_SPAWN: posix_spawn cannot be used: ${cause}`);
    }
    return this.#posix;
  }
}
