import { crashedLoading } from '../../features/diagnoses/program/crashed-loading';
import { allMessages } from '../../features/diagnoses/rule';
import { EMPTY } from '../../util/bytes';
import { unlessAborted } from '../../util/clock';
import { Halt, ProgramFailure } from '../errors';
import type { Findings } from '../state/findings';
import type { Streams } from '../state/streams';
import type { Transcript } from '../state/transcript';
import type { Steps } from '../steps/steps';
import type { Child } from './child';
import { describeExit, type Exit } from './exit';
import type { Processes } from './script-processes';

const END_OF_INPUT = Buffer.of(4);

export interface ForegroundParts {
  readonly processes: Pick<
    Processes,
    'locate' | 'start' | 'startFile' | 'stop' | 'checkOutput' | 'isUnderTest'
  >;
  readonly files: { readonly workDir: string };
  readonly streams: Streams;
  readonly steps: Pick<Steps, 'line' | 'signal'>;
  readonly transcript: Pick<Transcript, 'line'>;
  readonly findings: Pick<Findings, 'warn'>;
}

const isTimeout = (thrown: unknown): boolean => thrown instanceof Halt && thrown.kind === 'timeout';

/** The programs that a line waits for. */
export class Foreground {
  /** How the last `exec` or `wait name` ended, or why it did not start. */
  lastEnd: Exit | ProgramFailure | undefined;
  readonly #running = new Set<Promise<unknown>>();

  constructor(private readonly parts: ForegroundParts) {}

  /** Runs a program on the pending input, and makes its output the script's. */
  exec(program: string, args: readonly string[], logSuffix = ''): Promise<void> {
    const { streams, processes } = this.parts;
    return this.#track(async () => {
      let child: Child | undefined;
      let timedOut = false;
      try {
        const file = processes.locate(program);
        const { stdin, ttyin } = streams;
        streams.stdin = EMPTY;
        streams.ttyin = undefined;
        child = await processes.startFile(file, args, {
          stdin,
          terminal: ttyin?.use,
          mayBeWarm: true,
        });
        if (ttyin) child.type(Buffer.concat([ttyin.data, END_OF_INPUT]));
        await this.#finishOrStop(child);
        if (ttyin) streams.ttyout = child.terminal.bytes();
      } catch (error) {
        if (error instanceof ProgramFailure) this.lastEnd = error;
        timedOut = isTimeout(error);
        throw error;
      } finally {
        streams.set(child?.stdout.bytes() ?? EMPTY, child?.stderr.bytes() ?? EMPTY);
        streams.show(logSuffix);
        if (timedOut) this.parts.transcript.line('[context deadline exceeded]');
      }
      this.lastEnd = child.exit;
      if (child.exit?.code === 1) this.#lookForCrash(child, program, args);
      this.#requireSuccess(child, program);
    });
  }

  /** Runs a program for its stdout alone. */
  output(program: string, args: readonly string[]): Promise<Buffer> {
    return this.#track(async () => {
      const child = await this.parts.processes.start(program, args, { isUnlogged: true });
      await this.#finishOrStop(child);
      this.#requireSuccess(child, program);
      return child.stdout.bytes();
    });
  }

  /** After a halt: resolves once the programs that were running have been stopped and logged. */
  async idle(): Promise<void> {
    await Promise.allSettled(this.#running);
  }

  #track<T>(run: () => Promise<T>): Promise<T> {
    const running = run().finally(() => this.#running.delete(running));
    this.#running.add(running);
    // A promise of its own, because a command's promises are watched for who awaits them.
    return running.then();
  }

  #lookForCrash(child: Child, program: string, args: readonly string[]): void {
    const { steps, files, findings } = this.parts;
    const bytes = child.stderr.bytes();
    if (steps.line.expects === 'success' || !bytes.includes('Node.js v')) return;
    if (!this.parts.processes.isUnderTest(program)) return;
    const stderr = bytes.subarray(-65_536).toString();
    const failure = { program, args, stderr, workDir: files.workDir };
    findings.warn(steps.line.number, ...allMessages([crashedLoading], failure));
  }

  async #finishOrStop(child: Child): Promise<void> {
    try {
      await unlessAborted(child.finish(), this.parts.steps.signal);
    } catch (reason) {
      // At a timeout Go sends SIGQUIT, which makes Go and Java programs print their stacks.
      await this.parts.processes.stop(child, isTimeout(reason) ? 'SIGQUIT' : 'SIGINT');
      throw reason;
    }
  }

  #requireSuccess(child: Child, program: string): void {
    this.parts.processes.checkOutput(child, program);
    const { exit } = child;
    if (exit && exit.code !== 0) throw new ProgramFailure(describeExit(exit), exit);
  }
}
