import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import os from 'node:os';
import type { Call } from '../protocol';
import { FORWARDED } from './script';

/** What a worker inherits from the test runner, and cannot change to match a caller. */
const INHERITED = /^(?:Uid|Gid|Groups|NoNewPrivs|Seccomp|Cpus_allowed|NSpid(?=:\t\d+\t)):.*/gm;
const SIGNALS: Readonly<Record<string, number>> = os.constants.signals;
const FORWARDED_MASK = FORWARDED.reduce(
  (mask, name) => mask | (1 << ((SIGNALS[`SIG${name}`] ?? 1) - 1)),
  0,
);

// Node reads a file fastest as UTF-8.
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

/** A process's user, limits, priority and namespaces, as text to compare. */
export function restrictions(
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
  readonly restrictions: string;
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
  // Bash sets `_` to the program that it starts, which here was the `cat` that showed the variables.
  if (env._ === '/bin/cat') env._ = process.execPath;
  const isPlain = [cmdline, cwd, environ].every(isUtf8) && fs.existsSync(cwd);
  return {
    shim,
    args,
    env,
    cwd: cwd.toString(),
    parent,
    session,
    restrictions: restrictions(pid, fields, status),
    umask: Number.parseInt(field('Umask'), 8),
    ignoresSignals: (Number.parseInt(field('SigIgn').slice(-8), 16) & FORWARDED_MASK) !== 0,
    whyCold: terminal !== 0 ? 'a terminal' : isPlain ? undefined : 'a name that is not text',
  };
}
