// Node has no pipe(), so a shell makes pipes, and /proc lets us keep them.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import type { Socket } from 'node:net';

const O_PATH = 0o10000000;
const HOLD = 'exec 5>&1; read -r pid _ </proc/self/stat; echo "$pid" >&2; read -r _ <&3';
const APART = { env: {}, cwd: '/', detached: true };

/** A descriptor that keeps a pipe without being one of its ends. */
export const handleOf = (pid: string, fd: number): number =>
  fs.openSync(`/proc/${pid}/fd/${fd}`, O_PATH);

/** Handles of new pipes: up to `count`, and at least one. */
export function makePipes(count: number): Promise<number[]> {
  return new Promise((resolve, reject) => {
    const pipeline = `exec 3<&0; hold() { ${HOLD}; }; ${'hold | '.repeat(count)}:`;
    const shell = spawn('/bin/sh', ['-c', pipeline], {
      ...APART,
      stdio: ['pipe', 'ignore', 'pipe'],
    });
    const handles: number[] = [];
    let failure: unknown = new Error('the shell made no pipes');
    let report = '';
    shell.on('error', reject);
    shell.stderr?.on('data', (chunk: Buffer) => {
      report += chunk;
      const pids = report.split('\n').slice(0, -1);
      if (pids.length < count && /^[\d\n]*$/.test(report)) return;
      try {
        for (const pid of pids.slice(handles.length)) handles.push(handleOf(pid, 5));
      } catch (error) {
        failure = /fork/i.test(report) ? Object.assign(Error(report), { code: 'EAGAIN' }) : error;
      }
      shell.stdin?.destroy();
    });
    // Until the shell is gone it holds the pipes' ends, and a reader would see no end of file.
    shell.on('close', () => (handles.length > 0 ? resolve(handles) : reject(failure)));
  });
}

/**
 * Whether other processes of this user may open our descriptors. They may not if `node` has file
 * capabilities, or this process has changed its user: then Linux gives the folder to root.
 */
export function isProcOpen(): boolean {
  return fs.statSync('/proc/self/fd').uid === process.geteuid?.();
}

/** A process in whose folder of /proc others find pipes that they could not open in ours. */
export interface Keeper {
  pathOf(index: number): string;
  /** Call once for each pipe. The process ends with the last, or with this process. */
  release(): void;
}

export function startKeeper(handles: readonly number[]): Promise<Keeper> {
  return new Promise((resolve, reject) => {
    const keep = 'read -r pid _ </proc/self/stat; echo "$pid" >&3; read -r _ <&3';
    const shell = spawn('/bin/sh', ['-c', keep], {
      ...APART,
      stdio: ['ignore', 'ignore', 'ignore', 'pipe', ...handles],
    });
    shell.on('error', reject).on('exit', () => reject(new Error('the shell kept no pipes')));
    // Node's pipes are sockets, which carry data both ways.
    const line = shell.stdio?.[3] as Socket | undefined;
    let kept = handles.length;
    line?.on('error', reject).once('data', (pid: Buffer) => {
      shell.unref();
      line.unref();
      resolve({
        pathOf: (index) => `/proc/${Number(pid)}/fd/${4 + index}`,
        release: () => void (--kept === 0 && line.destroy()),
      });
    });
  });
}
