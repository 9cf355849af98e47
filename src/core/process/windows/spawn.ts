import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { hostVariable } from '../../../util/host-variable';
import type { Exit } from '../exit';
import type { Leader } from '../group';
import { windowsCommand } from './command';
import { ProcessTree } from './tree';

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
