import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import fs from 'node:fs';
import { errorMessage } from '../../util/errors';
import { OsError } from '../../util/os-error';
import { Descriptors, StartQueue } from './descriptors';
import { assertDirectory, assertExecutable } from './executable';
import type { Launch, Outputs, Running } from './executor';
import type { Exit } from './exit';
import { type Leader, ProcessGroup, type Spawned } from './group';
import type { MakePipe } from './native/pipes';
import type { Posix } from './native/posix';
import { PipePool } from './pipe-pool';
import { commandLine } from './programs';
import { Watchdog } from './watchdog';
import { type Input, type Wiring, wireNewPipes, wirePipes, wireSockets } from './wiring';

/** Loading koffi takes about as long as Node's `spawn` wastes on this many programs. */
const STARTS_BEFORE_POSIX = 6;

/**
 * Starts processes on this machine, for all the scripts of a run: with Node's `spawn` at first,
 * and then with `posix_spawn`.
 */
export class LocalExecutor {
  readonly #descriptors = new Descriptors();
  readonly pipes = new PipePool(this.#descriptors);
  readonly queue = new StartQueue(this.#descriptors);
  readonly watchdog: Watchdog | undefined;
  /** Descriptors that no program may inherit, and that could not be marked close-on-exec. */
  readonly privateDescriptors = new Set<number>();
  /** `node` or `posix` forces one way. */
  readonly forcedWay = process.env.TESTSCRIPT_SPAWN;
  readonly #makePipe = pipesOfMacOs();
  #starts = 0;
  #posix: Posix | undefined;

  constructor(tempDir: string) {
    this.watchdog = process.platform === 'win32' ? undefined : new Watchdog(tempDir);
  }

  /** With pipes for its three streams. */
  async start(launch: Launch, outputs: Outputs): Promise<Running> {
    if (launch.terminal) throw new Error('unsupported: this runner has no terminals');
    const wiring = await this.wire(launch.feed ?? launch.stdin, outputs);
    return this.startOn(withoutShim(launch), wiring.stdio, wiring);
  }

  async wire(stdin: Input, outputs: Outputs): Promise<Wiring> {
    if (this.#makePipe) return wireNewPipes(this.#makePipe, stdin, outputs);
    return (await wirePipes(this.pipes, stdin, outputs)) ?? wireSockets(stdin, outputs);
  }

  /** On descriptors that the caller chooses, some of which may be those of `wiring`. */
  async startOn(launch: Launch, stdio: Wiring['stdio'], wiring?: Wiring): Promise<Running> {
    let spawned: Spawned;
    try {
      spawned = await this.#spawn(launch, stdio);
    } catch (error) {
      void wiring?.handOver();
      assertDirectory(launch.cwd);
      throw error;
    }
    const { group } = spawned;
    launch.owner.adopt(group);
    return {
      pid: group.id,
      exited: group.exited,
      drained: wiring?.handOver(spawned) ?? Promise.resolve(),
      signal: (signal) => group.signalLeader(signal),
      signalGroup: (signal) => group.signal(signal),
      disconnect: () => wiring?.disconnect(),
    };
  }

  /** Leaves only the watchdog, which should see the temporary folder removed first. */
  close(): void {
    this.#posix?.close();
    this.pipes.close();
  }

  #spawn(launch: Launch, stdio: Wiring['stdio']): Spawned | Promise<never> {
    const posix = this.#posixIfWorthwhile();
    this.watchdog?.expect(launch.owner.workDir);
    if (posix && stdio.every((fd) => typeof fd === 'number')) {
      return { group: new ProcessGroup(posix.spawn(launch, stdio), this.watchdog) };
    }
    const { file, args, cwd } = launch;
    assertExecutable(file, cwd);
    // Node would put its own value back where a script has unset this one.
    const env = { ...launch.env, NODE_V8_COVERAGE: launch.env.NODE_V8_COVERAGE };
    return hiding(this.privateDescriptors, stdio, (all) =>
      spawnGroup(file, args, { cwd, env, stdio: all }, this.watchdog),
    );
  }

  #posixIfWorthwhile(): Posix | undefined {
    const isForced = this.forcedWay === 'posix';
    if (this.#posix || this.forcedWay === 'node') return this.#posix;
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

/** Node's own pipes are sockets, which hold only 8 KiB there, and make bash read `.bashrc`. */
function pipesOfMacOs(): MakePipe | undefined {
  if (process.platform !== 'darwin' || process.versions.bun !== undefined) return undefined;
  return (require('./native/pipes') as typeof import('./native/pipes')).pipeMaker();
}

/** A program under test is started as its shim would start it, which saves a shell. */
export function withoutShim(launch: Launch): Launch {
  if (!launch.program) return launch;
  const [file, ...leading] = commandLine(launch.program, launch.file);
  return { ...launch, file, args: [...leading, ...launch.args] };
}

type Stdio = (number | 'pipe' | 'ignore')[];

/** Calls `start` with a list of streams that puts /dev/null in the place of each hidden descriptor. */
function hiding<T>(hidden: Set<number>, standard: Readonly<Stdio>, start: (stdio: Stdio) => T): T {
  if (hidden.size === 0) return start([...standard]);
  const devNull = fs.openSync('/dev/null', 'r');
  try {
    const length = Math.max(...hidden) + 1;
    const cover = (fd: number): Stdio[number] => (hidden.has(fd) ? devNull : 'ignore');
    return start(Array.from({ length }, (_, fd) => standard[fd] ?? cover(fd)));
  } finally {
    fs.closeSync(devNull);
  }
}

/** Starts a process as the leader of a new group. */
export function spawnGroup(
  file: string,
  args: readonly string[],
  options: Pick<SpawnOptions, 'cwd' | 'env' | 'stdio'>,
  watchdog: Watchdog | undefined,
): Spawned | Promise<never> {
  const windows =
    process.platform === 'win32'
      ? (require('./windows/spawn') as typeof import('./windows/spawn'))
      : undefined;
  let child: ChildProcess;
  try {
    child =
      windows?.spawnOnWindows(file, args, options) ??
      spawn(file, args, { ...options, detached: true });
  } catch (error) {
    return Promise.reject(new OsError('fork/exec', file, error));
  }
  if (child.pid !== undefined) {
    // A failed kill is reported as an event.
    child.on('error', () => {});
    const exited = new Promise<Exit>((resolve) =>
      child.once('exit', (code, signal) => resolve({ code, signal })),
    );
    const leader: Leader = { pid: child.pid, exited, kill: (signal) => child.kill(signal) };
    return {
      process: child,
      group: new ProcessGroup(windows?.windowsLeader(child, leader) ?? leader, watchdog),
    };
  }
  return new Promise((_, reject) => {
    child.once('error', (error) => reject(new OsError('fork/exec', file, error)));
  });
}
