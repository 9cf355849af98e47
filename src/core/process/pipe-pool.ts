import { spawn } from 'node:child_process';
import fs from 'node:fs';
import type { Socket } from 'node:net';
import { OsError } from '../../util/os-error';
import { type Descriptors, isShortage } from './descriptors';
import type { Posix } from './native/posix';

const BATCH = 8;
/** With fewer descriptors to spare than this, none is spent on keeping a pipe for later. */
const PLENTY = 96;

/**
 * An anonymous pipe whose ends can be opened any number of times, by other processes too.
 * Node's "pipes" are sockets, which a child cannot open again as /dev/stdin or /dev/stderr.
 */
export class Pipe {
  #isDestroyed = false;

  constructor(
    private readonly handle: number,
    readonly path: string,
    private readonly onDestroyed?: () => void,
  ) {}

  /** Ends that are open stay so. */
  destroy(): void {
    if (this.#isDestroyed) return;
    this.#isDestroyed = true;
    fs.closeSync(this.handle);
    this.onDestroyed?.();
  }
}

export class PipePool {
  /** Makes pipes more cheaply than a shell does, once it is loaded. */
  posix: Pick<Posix, 'withPipe'> | undefined;
  #idle: Pipe[] = [];
  #emptyInputs: Pipe[] = [];
  #refilling: Promise<void> | undefined;
  #closed = false;
  #usable = process.platform === 'linux';

  constructor(private readonly descriptors: Pick<Descriptors, 'spare'>) {}

  /** Whether a pipe whose ends are open should be destroyed rather than used again. */
  get isFrugal(): boolean {
    return this.descriptors.spare < PLENTY;
  }

  /** Pipes for standard input, output and error. Undefined where real ones cannot be had. */
  async takeStandard(hasInput: boolean): Promise<[Pipe, Pipe, Pipe] | undefined> {
    const spareInputs = hasInput ? [] : this.#emptyInputs;
    while (this.#usable && this.#idle.length < (spareInputs.length > 0 ? 2 : 3)) {
      this.#refilling ??= this.#refill().finally(() => {
        this.#refilling = undefined;
      });
      await this.#refilling;
    }
    if (!this.#usable) return undefined;
    return [spareInputs.pop() ?? this.#idle.pop(), ...this.#idle.splice(-2)] as [Pipe, Pipe, Pipe];
  }

  /** A descendant may keep its input for ever, so such a pipe must never carry data. */
  giveBackEmptyInput(pipe: Pipe): void {
    this.#keep(pipe, this.#emptyInputs);
  }

  /** Only for a pipe that no process can still hold. */
  giveBack(pipe: Pipe): void {
    this.#keep(pipe, this.#idle);
  }

  close(): void {
    this.#closed = true;
    this.#usable = false;
    for (const pipe of [...this.#idle.splice(0), ...this.#emptyInputs.splice(0)]) pipe.destroy();
  }

  #keep(pipe: Pipe, pile: Pipe[]): void {
    if (this.#closed || (pile.length >= BATCH && this.isFrugal)) pipe.destroy();
    else pile.push(pipe);
  }

  async #refill(): Promise<void> {
    let handles: number[] = [];
    try {
      const ownPid = fs.readlinkSync('/proc/self');
      const isOpen = isProcOpen();
      // One at a time, unless each batch needs a process to keep it.
      const made = isOpen ? this.posix?.withPipe((fd) => handleOf(ownPid, fd)) : undefined;
      const count = this.descriptors.spare < 4 * BATCH ? 3 : BATCH;
      handles = made === undefined ? await makePipes(count) : [made];
      const holder = isOpen ? undefined : await startPipeHolder(handles);
      for (const [index, handle] of handles.entries()) {
        const path = holder?.pathOf(index) ?? `/proc/${ownPid}/fd/${handle}`;
        this.giveBack(new Pipe(handle, path, holder?.release));
      }
    } catch (error) {
      for (const handle of handles) fs.closeSync(handle);
      // A shortage passes, and must not quietly change what later processes are connected to.
      if (isShortage(error)) throw new OsError('cannot make', 'a pipe', error);
      this.#usable = false;
    }
  }
}

// Node has no pipe(), so a shell makes pipes, and /proc lets us keep them.

const O_PATH = 0o10000000;
const HOLD = 'exec 5>&1; read -r pid _ </proc/self/stat; echo "$pid" >&2; read -r _ <&3';
const APART = { env: {}, cwd: '/', detached: true };

/** A descriptor that keeps a pipe without being one of its ends. */
const handleOf = (pid: string, fd: number): number => fs.openSync(`/proc/${pid}/fd/${fd}`, O_PATH);

/** Handles of new pipes: up to `count`, and at least one. */
function makePipes(count: number): Promise<number[]> {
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
function isProcOpen(): boolean {
  return fs.statSync('/proc/self/fd').uid === process.geteuid?.();
}

/** A process in whose folder of /proc others find pipes that they could not open in ours. */
export interface PipeHolder {
  pathOf(index: number): string;
  /** Call once for each pipe. The process ends with the last, or with this process. */
  release(): void;
}

function startPipeHolder(handles: readonly number[]): Promise<PipeHolder> {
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
