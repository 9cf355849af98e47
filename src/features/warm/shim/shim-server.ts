import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { Capture } from '../../../core/process/capture';
import type { Running } from '../../../core/process/executor';
import { trySignal } from '../../../core/process/group';
import { ReadEnd } from '../../../core/process/pipe-ends';
import { commandLine, programFault } from '../../../core/process/programs';
import type { ShimDir } from '../../../core/process/shim-dir';
import { clearTimeout, delay, setTimeout } from '../../../util/clock';
import type { Lease } from '../lease';
import type { CallRequest, WarmPool } from '../pool';
import { describeCaller, isRunning, restrictions, sessionOf } from './caller';
import { type CallerStreams, callerStreams } from './caller-streams';
import { REQUESTS, STEP } from './script';
import { PassedVariables } from './variables';

/** How soon a shim's death by SIGKILL, which it cannot pass on, reaches its call. */
const CHECK_MS = 10;
const { O_NONBLOCK, O_RDWR, O_WRONLY } = fs.constants;

type Borrower = Pick<CallRequest, 'owner' | 'tally'>;

/** Connects the shims that other programs start to workers. Linux only. */
export class ShimServer {
  /** By session: each process that a script starts leads one. */
  readonly #borrowers = new Map<number, Borrower>();
  /** By shim. Undefined for one that runs cold. */
  readonly #calls = new Map<number, Promise<Lease | undefined>>();
  readonly #requests: ReadEnd | undefined;
  readonly #variables: PassedVariables;
  #usual: string | undefined;

  constructor(
    private readonly dir: string,
    private readonly pool: WarmPool,
    private readonly shims: ShimDir,
  ) {
    const requests = path.join(dir, REQUESTS);
    this.#variables = new PassedVariables(dir);
    fs.mkdirSync(dir);
    // Without the pipe, shims start new processes.
    if (spawnSync('/bin/sh', ['-c', 'command -p mkfifo "$0"', requests]).status !== 0) return;
    const lines = new Capture(Number.MAX_SAFE_INTEGER, () => {});
    this.#requests = new ReadEnd(fs.openSync(requests, O_RDWR | O_NONBLOCK), lines);
    void this.#listen(lines);
    this.#requests.follow();
  }

  /** Accepts calls from a script's process and its descendants, until that process ends. */
  admit({ pid, drained, exited }: Running, borrower: Borrower): void {
    this.#borrowers.set(pid, borrower);
    void Promise.all([exited, drained]).then(() => {
      if (this.#borrowers.get(pid) === borrower) this.#borrowers.delete(pid);
    });
  }

  close(): void {
    fs.rmSync(path.join(this.dir, REQUESTS), { force: true });
    this.#requests?.close();
  }

  async #listen(lines: Capture): Promise<void> {
    for (let unread = ''; ; ) {
      await lines.grown();
      const complete = (unread + lines.take().toString()).split('\n');
      unread = complete.pop() as string;
      for (const [, pid, signal] of complete.map(
        (line) => /^(\d+) ?([A-Z\d]*)$/.exec(line) ?? [],
      )) {
        if (signal) void this.#forward(Number(pid), `SIG${signal}` as NodeJS.Signals);
        else if (pid) void this.#answer(Number(pid));
      }
    }
  }

  async #forward(pid: number, signal: NodeJS.Signals): Promise<void> {
    const lease = await this.#calls.get(pid);
    if (lease) lease.signal(signal);
    // The signal came before the call, or the shim is about to become the program.
    else setTimeout(() => this.#borrowerOf(pid) && trySignal(pid, signal), CHECK_MS).unref();
  }

  #borrowerOf(pid: number): Borrower | undefined {
    return this.#borrowers.get(sessionOf(pid));
  }

  async #answer(pid: number): Promise<void> {
    let steps = [STEP.runCold];
    const started = this.#start(pid).catch(() => undefined);
    this.#calls.set(
      pid,
      started.then((call) => (typeof call === 'object' ? call.lease : undefined)),
    );
    const call = await started;
    if (typeof call === 'string') steps = [call];
    else if (call) steps = await finish(pid, call);
    this.#calls.delete(pid);
    sendSteps(pid, steps);
  }

  /** Gives a step for the shim instead, or nothing, if the call does not begin. */
  async #start(pid: number): Promise<Connected | string | undefined> {
    // The shim's output may still be redirected to the pipe of requests.
    while (fs.readlinkSync(`/proc/${pid}/fd/1`) === path.join(this.dir, REQUESTS)) await delay(1);
    const variables = this.#variables.of(pid);
    if (!variables) return STEP.showVariables;
    const {
      shim,
      session,
      restrictions: its,
      ignoresSignals,
      whyCold,
      ...call
    } = describeCaller(pid, variables);
    const borrower = this.#borrowers.get(session);
    const program = this.shims.programAt(path.resolve(call.cwd, shim));
    if (!borrower || !program || programFault(program)) return undefined;
    if (ignoresSignals) return STEP.startAgain;
    this.#usual ??= restrictions('self');
    const isUsual = its === this.#usual;
    const streams =
      whyCold ?? (isUsual ? callerStreams(pid) : 'a caller with other limits or rights');
    if (typeof streams === 'string') return void borrower.tally.noteCold(streams);
    const lease = await this.pool.call({
      ...borrower,
      program,
      shim: path.resolve(call.cwd, shim),
      call: { ...call, ...streams.forCall },
    });
    if (!lease) {
      const cold = this.pool.coldProgram(program, call.env);
      return cold === program
        ? undefined
        : STEP.exec(commandLine(cold, path.resolve(call.cwd, shim)));
    }
    borrower.owner.adopt(lease.asGroup());
    return { lease, streams };
  }
}

interface Connected {
  readonly lease: Lease;
  readonly streams: CallerStreams;
}

/** Resolves to the steps by which a shim ends as its call did. */
async function finish(pid: number, { lease, streams }: Connected): Promise<string[]> {
  const timer: NodeJS.Timeout = setTimeout(
    () => (isRunning(pid) ? timer.refresh() : lease.signal('SIGKILL')),
    CHECK_MS,
  );
  const { exit, offset } = await lease.ended;
  clearTimeout(timer);
  const last = exit.signal ? STEP.die(exit.signal) : STEP.exit(exit.code ?? 1);
  try {
    return [...streams.stepsAfter(offset), last];
  } catch {
    return [last];
  }
}

function sendSteps(pid: number, steps: readonly string[]): void {
  let fd: number | undefined;
  try {
    const pipe = `/proc/${pid}/fd/0`;
    fd = fs.openSync(pipe, O_WRONLY | O_NONBLOCK);
    if (fs.fstatSync(fd).isFIFO()) fs.writeSync(fd, `${steps.join('; ')}\n`);
  } catch {
    // The shim has been killed.
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}
