import fs from 'node:fs';
import { trySignal } from '../../core/process/group';

function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** The children of each process, on Linux. */
function childrenByParent(): Map<number, number[]> {
  const children = new Map<number, number[]>();
  for (const name of orNothing(() => fs.readdirSync('/proc')) ?? []) {
    const stat = /^\d/.test(name) && orNothing(() => fs.readFileSync(`/proc/${name}/stat`, 'utf8'));
    if (!stat) continue;
    const parent = Number(stat.slice(stat.lastIndexOf(')')).split(' ')[2]);
    children.set(parent, [...(children.get(parent) ?? []), Number(name)]);
  }
  return children;
}

/**
 * Kills the `RUN` step that podman is at, whose processes are its descendants in a namespace of
 * their own. It then fails and tidies up. A signal to podman itself would leave the step running.
 */
export function killBuildStep(podman: number): void {
  const namespace = (pid: number | 'self'): string | undefined =>
    orNothing(() => fs.readlinkSync(`/proc/${pid}/ns/pid`));
  const own = namespace('self');
  const children = childrenByParent();
  const family = [podman];
  for (const pid of family) family.push(...(children.get(pid) ?? []));
  for (const pid of family) if ((namespace(pid) ?? own) !== own) trySignal(pid, 'SIGKILL');
}
