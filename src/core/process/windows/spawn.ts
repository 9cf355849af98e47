import { type ChildProcess, type SpawnOptions, spawn, spawnSync } from 'node:child_process';
import path from 'node:path';
import { now, pause } from '../../../util/clock';
import { hostVariable } from '../../../util/host';
import type { Exit } from '../exit';
import { type Leader, type Members, trySignal } from '../group';
import { windowsCommand } from './command';
import { JobObject } from './job';

/** What Go's Kill, Node's kill and taskkill all leave. */
const KILLED_STATUS = 1;

export function spawnOnWindows(
  program: string,
  args: readonly string[],
  options: Pick<SpawnOptions, 'cwd' | 'env' | 'stdio'>,
): ChildProcess {
  const command = windowsCommand(program, args, {
    cwd: String(options.cwd ?? '.'),
    getenv: (name) => hostVariable(name, options.env) ?? '',
  });
  // `detached` would take away the console instead of making a group.
  const own = { windowsHide: true, windowsVerbatimArguments: command.isVerbatim };
  return spawn(command.file, command.args, { ...options, ...own });
}

export function windowsLeader(child: ChildProcess, leader: Leader): Leader {
  const members = new ProcessTree({
    pid: leader.pid,
    hasExited: () => child.exitCode !== null || child.signalCode !== null,
    kill: () => leader.kill('SIGKILL'),
  });
  // Node makes up a signal for a process that it has killed itself. Go tells the status.
  const exited = leader.exited.then(
    ({ code }): Exit => ({ code: code ?? KILLED_STATUS, signal: null }),
  );
  return { pid: leader.pid, exited, members, kill: () => members.signal() };
}

const TASKKILL_MS = 10_000;
const DYING_MS = 2000;

export interface Root {
  readonly pid: number;
  /** From then on its number may go to a stranger. */
  hasExited(): boolean;
  /** Ends it alone. */
  kill(): void;
}

/** False if it failed, as it does under Wine, or where a policy forbids it. */
function taskkill(pid: number): boolean {
  const file = path.join(hostVariable('SystemRoot') ?? 'C:\\Windows', 'System32', 'taskkill.exe');
  const options = { stdio: 'ignore', windowsHide: true, timeout: TASKKILL_MS } as const;
  return spawnSync(file, ['/pid', String(pid), '/t', '/f'], options).status === 0;
}

/** A process and its descendants. Windows has no signals to send them, so any signal ends them. */
class ProcessTree implements Members {
  readonly #job: JobObject | undefined;

  constructor(private readonly root: Root) {
    this.#job = JobObject.around(root.pid);
  }

  /** Without a job, descendants cannot be found once their parent is gone. */
  haveLeft(): boolean {
    return !this.#job?.pids().length;
  }

  /** Blocks until all are gone: till then they hold files and ports, and an exit handler cannot await. */
  signal(): void {
    const { root } = this;
    if (!root.hasExited() && (this.#job || !taskkill(root.pid))) root.kill();
    for (const giveUpAt = now() + DYING_MS; now() < giveUpAt; pause(1)) {
      const left = this.#job?.pids() ?? [];
      if (left.length === 0 && (root.hasExited() || !trySignal(root.pid, 0))) return;
      // One by one, since ending a whole job can crash Wine's server.
      for (const pid of left) trySignal(pid, 'SIGKILL');
    }
  }

  release(): void {
    this.#job?.close();
  }
}
