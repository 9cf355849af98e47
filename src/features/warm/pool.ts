import type { Socket } from 'node:net';
import type { Owner } from '../../core/process/executor';
import { spawnGroup } from '../../core/process/local';
import { type CommandLine, commandLine, type Program } from '../../core/process/programs';
import type { Watchdog } from '../../core/process/watchdog';
import { withCompileCache } from './compile-cache';
import { whyCold, workerKey } from './eligibility';
import { RUNNER } from './exported-main';
import { Lease } from './lease';
import { type Call, CONTROL_FD, FOR_SOCKETS } from './protocol';
import type { WarmTally } from './tally';
import { WorkerProcess } from './worker-process';

/**
 * A worker that serves only one call is slower than a new process. A program may waste two, and
 * one more for each call that has reused a worker, up to six. Then its next calls run cold.
 */
const CHANCES = { atFirst: 2, atMost: 6 };
const COLD_CALLS = 30;

export interface CallRequest {
  readonly program: Program;
  readonly shim: string;
  readonly call: Call;
  readonly owner: Owner;
  readonly tally: WarmTally;
  /** The call's streams, for the output of a new worker's preloads, or of its failure to start. */
  readonly stdio?: readonly (number | 'pipe')[];
}

function serveCommand({ program, shim, call }: CallRequest): CommandLine {
  const runner = [RUNNER, program.warm === true ? 'serve' : 'reload'];
  return [...commandLine({ ...program, runner }, shim), ...(call.sockets ? [FOR_SOCKETS] : [])];
}

/** Processes that wait to run a warm program, one call at a time in each. */
export class WarmPool {
  readonly #workers = new Set<number>();
  readonly #retiring = new Set<Promise<void>>();
  /** By key, how many more calls run cold, and why. */
  readonly #pauses = new Map<string, { calls: number; readonly reason: string }>();
  readonly #chances = new Map<string, number>();
  readonly #givenUp = new Set<Program>();
  /** The one that has waited longest comes first. */
  #idle: WorkerProcess[] = [];
  #isClosed = false;

  constructor(
    private readonly mostIdle: number,
    private readonly watchdog: Watchdog | undefined,
    private readonly tempDir: string,
  ) {}

  has(pid: number): boolean {
    return this.#workers.has(pid);
  }

  /** Undefined if the call has not begun, and must get a new process. */
  async call(request: CallRequest): Promise<Lease | undefined> {
    const { program, tally } = request;
    const call = { ...request.call, env: { ...program.loaderEnv, ...request.call.env } };
    const key = workerKey(program, serveCommand(request), call);
    const pause = this.#pauses.get(key);
    let reason =
      whyCold(program, call.env) ?? (pause && pause.calls-- > 0 ? pause.reason : undefined);
    while (reason === undefined) {
      const index = this.#idle.findLastIndex((idle) => idle.key === key);
      const worker =
        this.#idle.splice(index, index < 0 ? 0 : 1)[0] ?? (await this.#start(key, request));
      const isNew = worker.calls === 0;
      // Its preloads are already running on this call's streams, so the call cannot go elsewhere.
      if (isNew && program.warm === true) return this.#lend(worker, worker.give(call), request);
      const answer = await worker.offer(call);
      if (answer.is === 'taken') return this.#lend(worker, answer.ended, request);
      this.#retire(worker);
      if (answer.is === 'stale') {
        tally.noteRetired(answer.reason);
        this.#noteLoss(worker, program, answer.reason);
      }
      if (answer.is === 'unable') reason = answer.reason;
      else if (isNew) reason = 'a worker that could not start';
      if (reason) this.#giveUp(key, program, reason);
    }
    tally.noteCold(reason);
    return undefined;
  }

  /** The program to start for a cold call. One that cannot keep a worker gets a compile cache. */
  coldProgram(program: Program, env: Call['env']): Program {
    return this.#givenUp.has(program) ? withCompileCache(program, env, this.tempDir) : program;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    for (const worker of this.#idle.splice(0)) this.#retire(worker);
    await Promise.all(this.#retiring);
  }

  async #start(key: string, request: CallRequest): Promise<WorkerProcess> {
    const { program, call, stdio } = request;
    const [file, ...args] = serveCommand(request);
    const streams =
      program.warm === true && stdio ? stdio : (['ignore', 'ignore', 'ignore'] as const);
    const closed = Array<'ignore'>(CONTROL_FD - streams.length).fill('ignore');
    const options = {
      cwd: call.cwd,
      env: call.env,
      stdio: [...streams, ...closed, 'pipe' as const],
    };
    const { process: child, group } = await spawnGroup(file, args, options, this.watchdog);
    const worker = new WorkerProcess(key, group, child?.stdio.at(CONTROL_FD) as Socket);
    this.#workers.add(group.id);
    void group.exited.then(() => {
      this.#workers.delete(group.id);
      this.#idle = this.#idle.filter((other) => other !== worker);
    });
    return worker;
  }

  #lend(worker: WorkerProcess, ended: Lease['ended'], request: CallRequest): Lease {
    return new Lease(worker, ended, request, (reason) => {
      const chances = this.#chances.get(worker.key) ?? CHANCES.atFirst;
      if (worker.calls > 1) this.#chances.set(worker.key, Math.min(chances + 1, CHANCES.atMost));
      if (reason) {
        this.#noteLoss(worker, request.program, reason);
        this.#workers.delete(worker.group.id);
      } else this.#idle.push(worker);
      if (this.#idle.length > (this.#isClosed ? 0 : this.mostIdle))
        this.#retire(this.#idle.shift() as WorkerProcess);
    });
  }

  #noteLoss({ key, calls, isUnable }: WorkerProcess, program: Program, reason: string): void {
    // A worker for an exported `main` costs little more than a new process.
    const wasWasted = calls === 1 && program.warm === 'reload';
    const chances = this.#chances.get(key) ?? CHANCES.atFirst;
    if (isUnable || (wasWasted && chances === 1)) this.#giveUp(key, program, reason);
    else if (wasWasted) this.#chances.set(key, chances - 1);
  }

  #giveUp(key: string, program: Program, reason: string): void {
    this.#pauses.set(key, { calls: COLD_CALLS, reason });
    if (program.warm === 'reload') this.#givenUp.add(program);
  }

  #retire(worker: WorkerProcess): void {
    const retired = worker.retire().finally(() => this.#retiring.delete(retired));
    this.#retiring.add(retired);
  }
}
