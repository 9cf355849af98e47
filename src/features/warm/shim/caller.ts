import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import os from 'node:os';
import type { Call } from '../protocol';
import { FORWARDED } from './script';

/** What a worker has as the process that runs the scripts does, and cannot take from a caller. */
const INHERITED = /^(?:Uid|Gid|Groups|NoNewPrivs|Seccomp|Cpus_allowed|NSpid(?=:\t\d+\t)):.*/gm;
const SIGNALS: Readonly<Record<string, number>> = os.constants.signals;
const FORWARDED_MASK = FORWARDED.reduce(
  (mask, name) => mask | (1 << ((SIGNALS[`SIG${name}`] ?? 1) - 1)),
  0,
);

// Node has a quick way for UTF-8 alone.
const read = (pid: number | 'self', name: string): string =>
  fs.readFileSync(`/proc/${pid}/${name}`, 'utf8');

/** The fields of a process's `stat` from its state on. */
function stat(pid: number | 'self'): string[] {
  const text = read(pid, 'stat');
  return text.slice(text.lastIndexOf(')') + 2).split(' ');
}

export function isRunning(pid: number): boolean {
  try {
    return stat(pid)[0] !== 'Z';
  } catch {
    return false;
  }
}

export function sessionOf(pid: number): number {
  try {
    return Number(stat(pid)[3]);
  } catch {
    return 0;
  }
}

/** Who a process is, what it may do and what it sees. */
export function circumstances(
  pid: number | 'self',
  fields = stat(pid),
  status = read(pid, 'status'),
): string {
  const links = ['root', 'ns/mnt', 'ns/net', 'ns/uts'].map((name) =>
    fs.readlinkSync(`/proc/${pid}/${name}`),
  );
  const niceness = fields[16];
  return [status.match(INHERITED), read(pid, 'limits'), niceness, links].join();
}

export interface Caller extends Omit<Call, 'streams'> {
  readonly shim: string;
  readonly session: number;
  readonly circumstances: string;
  readonly ignoresSignals: boolean;
  readonly whyCold: string | undefined;
}

/** A shim that waits, by what /proc says of it. `environ` is what it would give a new process. */
export function describeCaller(pid: number, environ: Buffer): Caller {
  const fields = stat(pid);
  const [, parent = 0, , session = 0, terminal] = fields.map(Number);
  const status = read(pid, 'status');
  const field = (name: string): string =>
    new RegExp(`^${name}:\\t(.*)`, 'm').exec(status)?.[1] ?? '';
  const cmdline = fs.readFileSync(`/proc/${pid}/cmdline`);
  const cwd = fs.readlinkSync(`/proc/${pid}/cwd`, 'buffer');
  const [, shim = '', ...args] = cmdline.toString().split('\0').slice(0, -1);
  const variables = environ.toString().split('\0').slice(0, -1);
  const env = Object.fromEntries(variables.map((pair) => pair.split(/=(.*)/s, 2)));
  // Bash names there the program that it starts.
  if (env._ === '/bin/cat') env._ = process.execPath;
  const isPlain = [cmdline, cwd, environ].every(isUtf8) && fs.existsSync(cwd);
  return {
    shim,
    args,
    env,
    cwd: cwd.toString(),
    parent,
    session,
    circumstances: circumstances(pid, fields, status),
    umask: Number.parseInt(field('Umask'), 8),
    ignoresSignals: (Number.parseInt(field('SigIgn').slice(-8), 16) & FORWARDED_MASK) !== 0,
    whyCold: terminal !== 0 ? 'a terminal' : isPlain ? undefined : 'a name that is not text',
  };
}
