import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { now } from '../../../util/clock';
import { hostVariable } from '../../../util/host-variable';
import { pause } from '../../../util/pause';
import { type Members, trySignal } from '../group';
import { Job } from './job';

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
export class ProcessTree implements Members {
  readonly #job: Job | undefined;

  constructor(private readonly root: Root) {
    this.#job = Job.around(root.pid);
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
