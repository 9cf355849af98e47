import fs from 'node:fs';
import { now } from '../../util/clock';

// After this long the kernel may have gone through all process ids and started again.
const WRAP_AROUND_MS = 1000;
/** Asking for this many ids one by one is quicker than listing all processes. */
const FEW = 64;

function readProc(file: string): string {
  try {
    return fs.readFileSync(`/proc/${file}`, 'utf8');
  } catch {
    return '';
  }
}

const newestPid = (): number => Number.parseInt(readProc('loadavg').split(' ')[4] ?? '', 10);

export function isBetween(pid: number, after: number, upTo: number): boolean {
  return after <= upTo ? pid > after && pid <= upTo : pid > after || pid <= upTo;
}

export interface Stray {
  readonly pid: number;
  readonly parent: number;
}

/**
 * Finds, on Linux, the descendants of a script that left their process group, as daemons do.
 * They still carry the script's own `WORK` in their environment.
 */
export class StrayFinder {
  readonly #startedAt = now();
  readonly #olderPid = newestPid();
  readonly #mark: string;

  constructor(workDir: string) {
    this.#mark = `\0WORK=${workDir}\0`;
  }

  /** Living processes that have the mark or are in one of the groups. */
  find(groups: readonly number[]): Stray[] {
    const strays: Stray[] = [];
    for (const pid of this.#candidates()) {
      const marked = `\0${readProc(`${pid}/environ`)}`.includes(this.#mark);
      if (!marked && groups.length === 0) continue;
      const stat = readProc(`${pid}/stat`);
      const [state, parent, group] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
      const isAlive = stat !== '' && state !== 'Z';
      if (isAlive && (marked || groups.includes(Number(group))) && !isThread(pid)) {
        strays.push({ pid, parent: Number(parent) });
      }
    }
    return strays;
  }

  #candidates(): number[] {
    // Sandboxed kernels report 0 for the newest id.
    const mayHaveWrapped = this.#olderPid === 0 || now() - this.#startedAt > WRAP_AROUND_MS;
    const newest = newestPid();
    if (!mayHaveWrapped && newest === this.#olderPid) return [];
    // A /proc from another pid namespace numbers processes differently from kill().
    if (Number.isNaN(this.#olderPid) || !isOwnProc()) return [];
    if (mayHaveWrapped) return allPids();
    const started = newest - this.#olderPid;
    if (started < 0 || started > FEW) {
      return allPids().filter((pid) => isBetween(pid, this.#olderPid, newest));
    }
    const pids = Array.from({ length: started }, (_, index) => newest - index);
    return pids.filter((pid) => fs.existsSync(`/proc/${pid}`));
  }
}

/** /proc answers for a thread's id too, though it does not list it. */
const isThread = (pid: number): boolean => !readProc(`${pid}/status`).includes(`Tgid:\t${pid}\n`);

function allPids(): number[] {
  try {
    return fs.readdirSync('/proc').map(Number).filter(Number.isInteger);
  } catch {
    // Out of descriptors. The script's groups are killed all the same.
    return [];
  }
}

function isOwnProc(): boolean {
  try {
    return fs.readlinkSync('/proc/self') === String(process.pid);
  } catch {
    return false;
  }
}
