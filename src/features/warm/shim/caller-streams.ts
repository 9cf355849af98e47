import fs from 'node:fs';
import type { Call } from '../protocol';
import { INPUT_FD, STEP } from './script';

const O_CLOEXEC = 0o2000000;
const ACCESS = 3;
const STANDARD = [INPUT_FD, 1, 2];
const { O_APPEND, O_RDONLY, O_WRONLY } = fs.constants;

export interface CallerStreams {
  readonly forCall: Pick<Call, 'streams' | 'sockets' | 'reportsOffset'>;
  /** What the shim must do once the call has ended, given how much input the call read. */
  stepsAfter(offset: number | undefined): string[];
}

/**
 * A shim's standard streams, for a worker to open again. Gives the reason instead where that
 * would not be the same as inheriting them.
 */
export function callerStreams(pid: number): CallerStreams | string {
  const pathOf = (fd: number | string): string => `/proc/${pid}/fd/${fd}`;
  const info = (fd: number | string): { position: number; flags: number } => {
    const text = fs.readFileSync(`/proc/${pid}/fdinfo/${fd}`, 'utf8');
    const [, position = '', flags = ''] = /^pos:\s*(\d+)\nflags:\s*(\d+)/.exec(text) ?? [];
    return { position: Number(position), flags: Number.parseInt(flags, 8) };
  };
  const open = fs.readdirSync(`/proc/${pid}/fd`).map(Number);
  if (!STANDARD.every((fd) => open.includes(fd))) return 'a closed stream';
  // Those that the shell keeps for itself would not be inherited.
  const others = open.filter((fd) => fd > 2 && fd !== INPUT_FD);
  const isPassedOn = (fd: number): boolean => {
    try {
      return !(info(fd).flags & O_CLOEXEC) && !isAmbient(pathOf(fd), fd);
    } catch {
      // The shell has just closed it.
      return false;
    }
  };
  if (others.some(isPassedOn)) return 'a descriptor above 2';

  const written = new Map<number, fs.Stats>();
  const sockets = new Set<number>();
  let reportsOffset = false;
  for (const fd of STANDARD) {
    const link = fs.readlinkSync(pathOf(fd));
    const { position, flags } = info(fd);
    if ((flags & ACCESS) === (fd === INPUT_FD ? O_WRONLY : O_RDONLY))
      return 'a stream that is open the wrong way';
    if (link.startsWith('socket:')) sockets.add(fd);
    if (/^(?:pipe|socket):/.test(link) || link === '/dev/null') continue;
    const stats = fs.statSync(pathOf(fd));
    if (!stats.isFile()) return 'a stream that is a device or a named pipe';
    if (fd !== INPUT_FD && flags & O_APPEND) continue;
    // A worker reads a file from its start, and writes at its end.
    if (position !== (fd === INPUT_FD ? 0 : stats.size)) return 'a stream in the middle of a file';
    if (fd === INPUT_FD) reportsOffset = true;
    else written.set(fd, stats);
  }
  const stepsAfter = (offset = 0): string[] => {
    const steps = offset > 0 ? [STEP.advance(INPUT_FD, offset)] : [];
    for (const [fd, { ino }] of written) {
      // As after 2>&1, where the two have one offset.
      if (fd === 2 && written.get(1)?.ino === ino) continue;
      const behind = fs.statSync(pathOf(fd)).size - info(fd).position;
      if (behind > 0) steps.push(STEP.advance(fd, behind));
    }
    return steps;
  };
  const streams = STANDARD.map((fd) => (sockets.has(fd) ? '/dev/null' : pathOf(fd)));
  const from = STANDARD.map((fd) => (sockets.has(fd) ? fd : null));
  const forCall = { streams, reportsOffset, sockets: sockets.size > 0 ? { pid, from } : undefined };
  return { forCall, stepsAfter };
}

/** Whether the run was itself started with that descriptor, so that workers have it too. */
function isAmbient(path: string, fd: number): boolean {
  const own = `/proc/self/fd/${fd}`;
  return fs.existsSync(own) && fs.readlinkSync(own) === fs.readlinkSync(path);
}
