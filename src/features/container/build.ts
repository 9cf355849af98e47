import fs from 'node:fs';
import path from 'node:path';
import { trySignal } from '../../core/process/group';
import { tryStat } from '../../util/files';
import { type Engine, runClient } from './engine';

const LINES_SHOWN = 20;

export function dockerfileIn(workDir: string): string {
  const file = path.join(workDir, 'Dockerfile');
  if (tryStat(file)?.isFile()) return file;
  throw new Error('the container is "build", but the script has no file named Dockerfile');
}

/** Builds with the script's files as the context, and returns the image's id. */
export async function buildImage(
  { client, isPodman }: Engine,
  dockerfile: string,
  controlDir: string,
  signal: AbortSignal,
): Promise<string> {
  const idFile = path.join(controlDir, 'image');
  const options = ['--force-rm', `--iidfile=${idFile}`, `--file=${dockerfile}`];
  const context = path.dirname(dockerfile);
  const stopGently = isPodman && process.platform === 'linux' ? killBuildStep : undefined;
  const { ok, output } = await runClient(
    client,
    ['build', ...options, context],
    signal,
    stopGently,
  );
  if (ok) return fs.readFileSync(idFile, 'utf8').trim();
  const end = output.split('\n').slice(-LINES_SHOWN).join('\n');
  throw new Error(`${path.basename(client)} cannot build the script's Dockerfile:\n${end}`);
}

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
 * Kills the current `RUN` step: those descendants of podman that are in another PID namespace.
 * podman then fails and cleans up. A signal to podman itself would leave the step running.
 */
function killBuildStep(podman: number): void {
  const namespace = (pid: number | 'self'): string | undefined =>
    orNothing(() => fs.readlinkSync(`/proc/${pid}/ns/pid`));
  const own = namespace('self');
  const children = childrenByParent();
  const tree = [podman];
  for (const pid of tree) tree.push(...(children.get(pid) ?? []));
  for (const pid of tree) if ((namespace(pid) ?? own) !== own) trySignal(pid, 'SIGKILL');
}
