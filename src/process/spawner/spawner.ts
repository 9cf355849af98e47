import { type ChildProcess, spawn } from 'node:child_process';
import path from 'node:path';
import { OsError } from '../../system/os-error';
import type { Exit } from '../exit';
import type { Leader } from '../group';
import { onMessages, type Report, type Request, type SpawnRequest } from './protocol';

/** The build puts it beside every bundle. */
const ENTRY = path.join(__dirname, 'spawner.js');

type Answer = Exclude<Report, { exit: Exit }>;

/**
 * A second process that starts programs. `spawn` blocks its thread for most of a short program's
 * life, so without one, scripts that run at once cannot use another processor.
 */
export class Spawner {
  readonly #process: ChildProcess;
  readonly #ended: Promise<unknown>;
  readonly #onExit = new Map<number, (exit: Exit) => void>();
  /** The first answer says that the process itself has started. */
  #onAnswer: ((answer: Answer) => void) | undefined = () => {};

  constructor() {
    this.#process = spawn(process.execPath, [ENTRY], {
      stdio: ['pipe', 'pipe', 'ignore'],
      env: {},
      cwd: '/',
      detached: true,
    });
    this.#process.stdin?.on('error', () => {});
    if (this.#process.stdout) onMessages<Report>(this.#process.stdout, (it) => this.#receive(it));
    // If it dies it is never free again, and what it had started times out.
    this.#ended = new Promise((resolve) => this.#process.on('error', resolve).on('exit', resolve));
    void this.#ended.then(() => {
      this.#onAnswer?.({ failed: { code: 'EPIPE', message: 'the spawner has ended' } });
      this.#onAnswer = () => {};
    });
  }

  get isFree(): boolean {
    return this.#onAnswer === undefined;
  }

  spawn(request: SpawnRequest): Promise<Leader> {
    this.#send({ spawn: request });
    return new Promise((resolve, reject) => {
      this.#onAnswer = (answer) => {
        if ('started' in answer) resolve(this.#leader(answer.started));
        else if (answer.failed.code === 'EPIPE') reject(new Error(answer.failed.message));
        else reject(new OsError('fork/exec', request.file, answer.failed));
      };
    });
  }

  async close(): Promise<void> {
    this.#process.stdin?.destroy();
    await this.#ended;
  }

  #leader(pid: number): Leader {
    return {
      pid,
      exited: new Promise((resolve) => this.#onExit.set(pid, resolve)),
      // Only its parent knows for sure that the number is still its own.
      kill: (signal) => this.#send({ pid, signal }),
    };
  }

  #receive(report: Report): void {
    if ('exit' in report) {
      this.#onExit.get(report.pid)?.(report.exit);
      this.#onExit.delete(report.pid);
      return;
    }
    this.#onAnswer?.(report);
    this.#onAnswer = undefined;
  }

  #send(request: Request): void {
    this.#process.stdin?.write(`${JSON.stringify(request)}\n`);
  }
}
