import type { Outputs, Running } from '../../core/process/child';
import { assertDirectory } from '../../core/process/executable';
import type { Launch, Owner, Warmth } from '../../core/process/executor';
import type { PipePool } from '../../core/process/pipe-pool';
import { type Program, runsUnderNode } from '../../core/process/programs';
import type { Watchdog } from '../../core/process/watchdog';
import { wirePipes } from '../../core/process/wiring';
import { OsError } from '../../util/os-error';
import { whyCold } from './eligibility';
import { wireFiles } from './file-wiring';
import type { Lease } from './lease';
import { WarmPool } from './pool';
import type { ShimServer } from './shim/shim-server';

const MOST_IDLE_WORKERS = 32;

export interface WarmParts {
  readonly tempDir: string;
  readonly concurrency: number;
  readonly pipes: PipePool;
  readonly watchdog: Watchdog | undefined;
}

type WarmLaunch = Launch & { readonly warmth: Warmth };

/** Takes a script's calls of warm programs to workers: its own, and those of what it starts. */
export class WarmCalls {
  readonly #pool: WarmPool;
  #shimServer: ShimServer | undefined;

  constructor(private readonly parts: WarmParts) {
    this.#pool = new WarmPool(
      Math.min(4 * parts.concurrency, MOST_IDLE_WORKERS),
      parts.watchdog,
      parts.tempDir,
    );
  }

  async launch(
    launch: WarmLaunch,
    outputs: Outputs,
    owner: Owner,
    startCold: (launch: Launch) => Promise<Running>,
  ): Promise<Running> {
    const { program, warmth } = launch;
    const { shimServerDir } = warmth.shelf;
    if (shimServerDir && !this.#shimServer) {
      const { ShimServer } = require('./shim/shim-server') as typeof import('./shim/shim-server');
      this.#shimServer = new ShimServer(shimServerDir, this.#pool, warmth.shelf);
    }
    const isWarm = program?.warm === true || (program?.warm && runsUnderNode(program.path));
    const running =
      (isWarm && (await this.#call(program, launch, outputs, owner))) ||
      (await startCold({
        ...launch,
        program: program && this.#pool.coldProgram(program, launch.env),
      }));
    this.#shimServer?.admit(running, { owner, tally: warmth.tally });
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
    launch: WarmLaunch,
    outputs: Outputs,
    owner: Owner,
  ): Promise<Running | undefined> {
    const { args, cwd, env, stdin, file: shim } = launch;
    const { tally } = launch.warmth;
    const reason = whyCold(program, env) ?? whyNewProcess(launch);
    if (reason) return void tally.noteCold(reason);
    assertDirectory(cwd);
    if (args.some((arg) => arg.includes('\0'))) {
      throw new OsError('fork/exec', process.execPath, { code: 'EINVAL' });
    }
    const wiring =
      (await wirePipes(this.parts.pipes, stdin, outputs)) ??
      wireFiles(this.parts.tempDir, stdin, outputs);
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

function whyNewProcess({ terminal, mayBeWarm }: Launch): string | undefined {
  if (terminal) return 'a terminal';
  return mayBeWarm ? undefined : 'a background job or other NODE_OPTIONS';
}
