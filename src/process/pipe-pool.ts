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

  destroy(): void {
    fs.closeSync(this.handle);
  }
}

export class PipePool {
  #idle: Pipe[] = [];
  #emptyInputs: Pipe[] = [];
  #refilling: Promise<void> | undefined;
  #closed = false;
  #usable = process.platform === 'linux';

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
    if (this.#closed) pipe.destroy();
    else this.#emptyInputs.push(pipe);
  }

  /** Only for a pipe that no process can still hold. */
  giveBack(pipe: Pipe): void {
    if (this.#closed) pipe.destroy();
    else this.#idle.push(pipe);
  }

  close(): void {
    this.#closed = true;
    this.#usable = false;
    for (const pipe of [...this.#idle.splice(0), ...this.#emptyInputs.splice(0)]) pipe.destroy();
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
