import path from 'node:path';
import { EMPTY } from '../../util/bytes';
import { nextTurn, unlessAborted } from '../../util/clock';
import { goQuote } from '../../util/go-strings';
import type { StartOptions } from '../api';
import { Fault, Mismatch, ProgramFailure } from '../errors';
import type { Hooks } from '../hooks';
import type { Line } from '../line';
import type { Findings } from '../state/findings';
import type { Streams } from '../state/streams';
import type { Transcript } from '../state/transcript';
import type { Steps } from '../steps/steps';
import type { Child } from './child';
import { DEFAULT_TERMINAL_SIZE } from './executor';
import { describeExit, type Exit } from './exit';
import type { Foreground } from './foreground';
import type { ScriptProcesses } from './script-processes';

export interface Job {
  readonly name: string;
  readonly commandLine: string;
  readonly process: Child;
  readonly line: Line;
  /** Where `waitmatch` goes on in each stream. */
  readonly matched: { stdout: number; stderr: number };
  waitedFor: boolean;
}

interface ScriptParts {
  readonly processes: ScriptProcesses;
  readonly foreground: Foreground;
  readonly streams: Streams;
  readonly steps: Steps;
  readonly transcript: Transcript;
  readonly findings: Findings;
  readonly hooks: Hooks;
}

/** A script's background jobs, in the order in which they were started. */
export class Jobs {
  #jobs: Job[] = [];
  readonly #onTerminals = new Map<string, Job>();

  constructor(private readonly script: ScriptParts) {}

  get all(): readonly Job[] {
    return this.#jobs;
  }

  named(name: string): Job {
    const job = this.#find(name);
    if (!job) throw new Fault(`unknown background process ${goQuote(name)}`);
    return job;
  }

  /** A job that had a terminal is found even after `wait`, for its last screen. */
  namedLast(name: string): Job {
    return this.#find(name) ?? this.#onTerminals.get(name) ?? this.named(name);
  }

  async start(program: string, args: readonly string[], options: StartOptions): Promise<Job> {
    const { streams, processes } = this.script;
    const { name = '', terminal } = options;
    const job = name || path.basename(program);
    return this.add(name, [path.basename(program), ...args].join(' '), () => {
      if (streams.ttyin) throw new ProgramFailure('ttyin is not supported by background commands');
      const terminalSize = terminal === true ? DEFAULT_TERMINAL_SIZE : terminal;
      if (terminalSize)
        return processes.start(program, args, { job, terminal: 'all', terminalSize });
      processes.locate(program);
      const { stdin } = streams;
      streams.stdin = EMPTY;
      return processes.start(program, args, { job, stdin });
    });
  }

  async add(name: string, commandLine: string, start: () => Promise<Child>): Promise<Job> {
    const { streams, foreground } = this.script;
    const { line } = this.script.steps;
    if (this.#find(name)) throw new Fault(`duplicate background process name ${goQuote(name)}`);
    line.startedJob = true;
    streams.set(EMPTY, EMPTY);
    foreground.lastEnd = undefined;
    const matched = { stdout: 0, stderr: 0 };
    const job = { name, commandLine, line, matched, waitedFor: false, process: await start() };
    this.#jobs.push(job);
    if (name && job.process.window) this.#onTerminals.set(name, job);
    return job;
  }

  /** As in Go, a job that ends unexpectedly stays listed, and the script's end shows it again. */
  async waitFor(job: Job): Promise<void> {
    const { streams, foreground } = this.script;
    const exit = await unlessAborted(job.process.finish(), this.script.steps.signal);
    streams.set(job.process.stdout.bytes(), job.process.stderr.bytes());
    streams.show();
    foreground.lastEnd = exit;
    const remove = (): void => {
      this.#jobs = this.#jobs.filter((other) => other !== job);
    };
    // One that its own line waits for was never in the background.
    if (job.line === this.script.steps.line) remove();
    this.#check(job, exit);
    remove();
  }

  async waitForAll(): Promise<void> {
    const { streams, foreground } = this.script;
    for (const job of this.#jobs) {
      const exit = await unlessAborted(job.process.finish(), this.script.steps.signal);
      this.#show(job, exit);
      this.#check(job, exit);
    }
    const joined = (stream: 'stdout' | 'stderr'): Buffer =>
      Buffer.concat(this.#jobs.map((job) => job.process[stream].bytes()));
    streams.set(joined('stdout'), joined('stderr'));
    foreground.lastEnd = undefined;
    this.#jobs = [];
  }

  /** Interrupts every job, and kills those that ignore it. */
  interruptAll(): Promise<Exit[]> {
    return Promise.all(this.#jobs.map((job) => this.script.processes.stop(job.process, 'SIGINT')));
  }

  /** The end of a script: as in Go, how an interrupted job exits does not matter. */
  async endAll({ show }: { show: boolean }): Promise<void> {
    if (this.#jobs.length === 0) return;
    // A job may have exited during lines that never gave the event loop a turn.
    await nextTurn();
    for (const { process, commandLine, line, waitedFor } of this.#jobs)
      if (!waitedFor) this.script.hooks.emit('jobAbandoned', process, commandLine, line);
    const exits = await this.interruptAll();
    for (const [index, job] of this.#jobs.splice(0).entries()) {
      if (show) this.#show(job, exits[index] as Exit);
      try {
        if (!job.waitedFor) this.#checkOutput(job);
      } catch (error) {
        this.script.findings.fail(job.line.number, error);
      }
    }
  }

  #find(name: string): Job | undefined {
    return name === '' ? undefined : this.#jobs.find((job) => job.name === name);
  }

  #show({ commandLine, process }: Job, exit: Exit): void {
    const { transcript } = this.script;
    transcript.line(`[background] ${commandLine}: ${describeExit(exit)}`);
    transcript.stream('stdout', process.stdout.bytes());
    transcript.stream('stderr', process.stderr.bytes());
  }

  #check(job: Job, exit: Exit): void {
    job.waitedFor = true;
    this.#checkOutput(job);
    const { expects } = job.line;
    const eitherWillDo = expects === 'either' || this.script.steps.line.expects === 'either';
    if (eitherWillDo || (exit.code === 0) === (expects === 'success')) return;
    throw new Mismatch(`unexpected command ${exit.code === 0 ? 'success' : 'failure'}`);
  }

  #checkOutput(job: Job): void {
    this.script.processes.checkOutput(job.process, goQuote(job.commandLine), job.line.number);
  }
}
