import type { Socket } from 'node:net';
import type { Owner } from '../../core/process/launch';
import { type CommandLine, commandLine, type Program } from '../../core/process/programs';
import { spawnGroup } from '../../core/process/spawn';
import type { Watchdog } from '../../core/process/watchdog';
import { whyCold, workerKey } from './eligibility';
import { Lease } from './lease';
import { type Call, CONTROL_FD, FOR_SOCKETS } from './protocol';
import type { WarmTally } from './tally';
import { WaitingProcess } from './waiting-process';

/** A worker that serves one call is slower than no worker. After so many in a row, calls run cold. */
const FUTILE = { workers: 6, coldCalls: 30 };

export interface Request {
  readonly program: Program;
  readonly shim: string;
  readonly call: Call;
  readonly owner: Owner;
  readonly tally: WarmTally;
  /** The call's streams, on which a new worker's preloads and its failure to start can speak. */
  readonly stdio?: readonly (number | 'pipe')[];
}

function serveCommand({ program, shim, call }: Request): CommandLine {
  return [...commandLine(program, shim, 'serve'), ...(call.sockets ? [FOR_SOCKETS] : [])];
}

/** Processes that wait to run a warm program, one call at a time in each. */
export class WarmPool {
  readonly #workers = new Set<number>();
  readonly #retiring = new Set<Promise<void>>();
  /** By key, how many more calls run cold, and why. */
  readonly #rests = new Map<string, { calls: number; readonly reason: string }>();
  readonly #futile = new Map<string, number>();
  /** The one that has waited longest comes first. */
  #idle: WaitingProcess[] = [];
  #isClosed = false;

  constructor(
    private readonly mostIdle: number,
    private readonly watchdog: Watchdog | undefined,
  ) {}

  has(pid: number): boolean {
    return this.#workers.has(pid);
  }

  /** Undefined if the call has not begun, and must get a new process. */
  async call(request: Request): Promise<Lease | undefined> {
    const { program, tally } = request;
    const call = { ...request.call, env: { ...program.loaderEnv, ...request.call.env } };
    const key = workerKey(program, serveCommand(request), call);
    const rest = this.#rests.get(key);
    let reason = whyCold(program, call.env) ?? (rest && rest.calls-- > 0 ? rest.reason : undefined);
    while (reason === undefined) {
      const index = this.#idle.findLastIndex((idle) => idle.key === key);
      const worker =
        this.#idle.splice(index, index < 0 ? 0 : 1)[0] ?? (await this.#start(key, request));
      const isNew = worker.calls === 0;
      // Its preloads have begun to run, so the call is its to report on, whatever comes of it.
      if (isNew && program.warm === true) return this.#lend(worker, worker.give(call), request);
      const answer = await worker.offer(call);
      if (answer.is === 'taken') return this.#lend(worker, answer.ended, request);
      this.#retire(worker);
      if (answer.is === 'stale') tally.noteRetired(answer.reason);
      if (answer.is === 'unable') reason = answer.reason;
      else if (isNew) reason = 'a worker that could not start';
      if (reason) this.#rests.set(key, { calls: FUTILE.coldCalls, reason });
    }
    tally.noteCold(reason);
    return undefined;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    for (const worker of this.#idle.splice(0)) this.#retire(worker);
    await Promise.all(this.#retiring);
  }

  async #start(key: string, request: Request): Promise<WaitingProcess> {
    const { program, call, stdio } = request;
    const [file, ...args] = serveCommand(request);
    const streams =
      program.warm === true && stdio ? stdio : (['ignore', 'ignore', 'ignore'] as const);
    const options = { cwd: call.cwd, env: call.env, stdio: [...streams, 'pipe' as const] };
    const { process: child, group } = await spawnGroup(file, args, options, this.watchdog);
    const worker = new WaitingProcess(key, group, child?.stdio[CONTROL_FD] as Socket);
    this.#workers.add(group.id);
    void group.exited.then(() => {
      this.#workers.delete(group.id);
      this.#idle = this.#idle.filter((other) => other !== worker);
    });
    return worker;
  }

  #lend(worker: WaitingProcess, ended: Lease['ended'], request: Request): Lease {
    return new Lease(worker, ended, request, (reason) => {
      const futile = reason && worker.calls === 1 ? (this.#futile.get(worker.key) ?? 0) + 1 : 0;
      this.#futile.set(worker.key, futile);
      if (reason && futile >= FUTILE.workers && request.program.warm === 'reload') {
        this.#rests.set(worker.key, { calls: FUTILE.coldCalls, reason });
      }
      if (reason) this.#workers.delete(worker.group.id);
      else this.#idle.push(worker);
      if (this.#idle.length > (this.#isClosed ? 0 : this.mostIdle))
        this.#retire(this.#idle.shift() as WaitingProcess);
    });
  }

  #retire(worker: WaitingProcess): void {
    const retired = worker.retire().finally(() => this.#retiring.delete(retired));
    this.#retiring.add(retired);
  }
}
