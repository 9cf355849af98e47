import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { errorCode } from '../text/errors';

// Node's "pipes" are sockets, which a child cannot open again as /dev/stdin or /dev/stderr.
// Node has no pipe() either, so a shell makes real ones, and /proc lets us keep them.
const O_PATH = 0o10000000;
const BATCH = 8;
const HOLD = 'exec 5>&1; read -r pid _ </proc/self/stat; echo "$pid" >&2; read -r _ <&3';
const PIPELINE = `exec 3<&0; hold() { ${HOLD}; }; ${'hold | '.repeat(BATCH)}:`;

/** An anonymous pipe whose ends can be opened any number of times, by other processes too. */
export class Pipe {
  readonly path: string;

  constructor(
    private readonly handle: number,
    ownPid: string,
  ) {
    this.path = `/proc/${ownPid}/fd/${handle}`;
  }

  openReadEnd(): number {
    return fs.openSync(this.path, fs.constants.O_RDONLY);
  }

  openWriteEnd(): number {
    return fs.openSync(this.path, fs.constants.O_WRONLY);
  }

  destroy(): void {
    fs.closeSync(this.handle);
  }
}

export class PipePool {
  #idle: Pipe[] = [];
  #neverWritten: Pipe | undefined;
  #refilling: Promise<void> | undefined;
  #closed = false;
  #usable = process.platform === 'linux';

  /** Undefined where real pipes cannot be had. */
  async take(count: number): Promise<Pipe[] | undefined> {
    while (this.#usable && this.#idle.length < count) {
      this.#refilling ??= this.#refill().finally(() => {
        this.#refilling = undefined;
      });
      await this.#refilling;
    }
    return this.#usable ? this.#idle.splice(0, count) : undefined;
  }

  /** The one pipe that all processes with no input share. */
  async neverWritten(): Promise<Pipe | undefined> {
    if (!this.#neverWritten) {
      const [pipe] = (await this.take(1)) ?? [];
      if (this.#neverWritten && pipe) this.giveBack(pipe);
      else this.#neverWritten = pipe;
    }
    return this.#neverWritten;
  }

  /** Only for a pipe that no process can still hold. */
  giveBack(pipe: Pipe): void {
    if (this.#closed) pipe.destroy();
    else this.#idle.push(pipe);
  }

  close(): void {
    this.#closed = true;
    this.#usable = false;
    for (const pipe of this.#idle.splice(0)) pipe.destroy();
    this.#neverWritten?.destroy();
    this.#neverWritten = undefined;
  }

  async #refill(): Promise<void> {
    try {
      for (const pipe of await makePipes()) this.giveBack(pipe);
    } catch (error) {
      // A shortage passes, and must not quietly change what later processes are connected to.
      if (/^E(?:MFILE|NFILE|AGAIN|NOMEM)$/.test(errorCode(error) ?? '')) {
        throw error;
      }
      this.#usable = false;
    }
  }
}

function makePipes(): Promise<Pipe[]> {
  return new Promise((resolve, reject) => {
    const ownPid = fs.readlinkSync('/proc/self');
    const shell = spawn('/bin/sh', ['-c', PIPELINE], {
      stdio: ['pipe', 'ignore', 'pipe'],
      env: {},
      cwd: '/',
      detached: true,
    });
    const pipes: Pipe[] = [];
    let failure: unknown = new Error('the shell made no pipes');
    let report = '';
    shell.on('error', reject);
    shell.stderr?.on('data', (chunk: Buffer) => {
      report += chunk;
      const pids = report.split('\n').slice(0, -1);
      if (pids.length < BATCH && /^[\d\n]*$/.test(report)) return;
      try {
        for (const pid of pids.slice(pipes.length)) {
          pipes.push(new Pipe(fs.openSync(`/proc/${pid}/fd/5`, O_PATH), ownPid));
        }
      } catch (error) {
        failure = error;
      }
      shell.stdin?.destroy();
    });
    // Until the shell is gone it holds the pipes' ends, and a reader would see no end of file.
    shell.on('close', () => (pipes.length > 0 ? resolve(pipes) : reject(failure)));
  });
}
