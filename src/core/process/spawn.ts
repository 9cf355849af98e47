import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { OsError } from '../../util/os-error';
import type { Exit } from './exit';
import { type Leader, ProcessGroup } from './group';
import type { Watchdog } from './watchdog';

export interface Spawned {
  /** Absent if another process is its parent. */
  readonly process?: ChildProcess;
  readonly group: ProcessGroup;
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
