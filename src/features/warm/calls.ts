import { assertDirectory } from '../../core/process/executable';
import type { Executor, Launch, Outputs, Running } from '../../core/process/executor';
import { isNodeProgram, type Program } from '../../core/process/programs';
import { wirePipes } from '../../core/process/wiring';
import type { Workspace } from '../../core/workspace';
import { OsError } from '../../util/os-error';
import { whyCold } from './eligibility';
import { wireFiles } from './file-wiring';
import type { Lease } from './lease';
import { WarmPool } from './pool';
import type { ShimServer } from './shim/shim-server';
import type { WarmTally } from './tally';

const MOST_IDLE_WORKERS = 32;

/** The script that starts a program. */
export interface CallingScript {
  /** Starts a new process. */
  readonly inner: Executor;
  readonly tally: WarmTally;
  /** It has not changed `NODE_OPTIONS` since its first line. */
  readonly hasSameOptions: boolean;
}

/** Shims find their way to a worker through /proc. */
export const usesShimServer = (program: Program): boolean =>
  program.warm === 'reload' && process.platform === 'linux' && isNodeProgram(program);

export const shimServerDir = (shimDir: string): string => `${shimDir}.calls`;

/** Takes a script's calls of warm programs to workers: its own, and those of what it starts. */
export class WarmCalls {
  readonly #pool: WarmPool;
  readonly #shimServer: ShimServer | undefined;

  constructor(
    private readonly workspace: Workspace,
    concurrency: number,
  ) {
    const { local, tempDir, shims } = workspace;
    this.#pool = new WarmPool(
      Math.min(4 * concurrency, MOST_IDLE_WORKERS),
      local.watchdog,
      tempDir,
    );
    if (!shims?.programs.some(usesShimServer)) return;
    const { ShimServer } = require('./shim/shim-server') as typeof import('./shim/shim-server');
    this.#shimServer = new ShimServer(shimServerDir(shims.dir), this.#pool, shims);
  }

  async start(launch: Launch, outputs: Outputs, script: CallingScript): Promise<Running> {
    const { program, owner, env } = launch;
    const isWarm = program?.warm && isNodeProgram(program);
    const running =
      (isWarm && (await this.#call(program, launch, outputs, script))) ||
      (await script.inner.start(
        { ...launch, program: program && this.#pool.coldProgram(program, env) },
        outputs,
      ));
    this.#shimServer?.admit(running, { owner, tally: script.tally });
    return running;
  }

  isWorker(pid: number): boolean {
    return this.#pool.has(pid);
  }

  close(): Promise<void> {
    this.#shimServer?.close();
    return this.#pool.close();
  }

  async #call(
    program: Program,
    launch: Launch,
    outputs: Outputs,
    { tally, hasSameOptions }: CallingScript,
  ): Promise<Running | undefined> {
    const { args, cwd, env, stdin, owner, file: shim } = launch;
    const reason = whyCold(program, env) ?? whyNewProcess(launch, hasSameOptions);
    if (reason) return void tally.noteCold(reason);
    assertDirectory(cwd);
    if (args.some((arg) => arg.includes('\0'))) {
      throw new OsError('fork/exec', process.execPath, { code: 'EINVAL' });
    }
    const wiring =
      (await wirePipes(this.workspace.local.pipes, stdin, outputs)) ??
      wireFiles(this.workspace.tempDir, stdin, outputs);
    let lease: Lease | undefined;
    try {
      const call = { args, cwd, env, streams: wiring.paths, parent: process.pid };
      lease = await this.#pool.call({ program, shim, call, owner, tally, stdio: wiring.stdio });
    } finally {
      if (!lease) void wiring.handOver().then(() => wiring.disconnect());
    }
    if (!lease) return undefined;
    const { pid, exited } = lease;
    return {
      pid,
      exited,
      drained: exited.then(() => wiring.handOver()),
      signal: lease.signal.bind(lease),
      signalGroup: lease.signalGroup.bind(lease),
      disconnect: () => wiring.disconnect(),
      fault: () => lease.fault,
    };
  }
}

function whyNewProcess(
  { terminal, isForeground }: Launch,
  hasSameOptions: boolean,
): string | undefined {
  if (terminal) return 'a terminal';
  return isForeground && hasSameOptions ? undefined : 'a background job or other NODE_OPTIONS';
}
