import { EMPTY } from '../../util/bytes';
import { unlessAborted } from '../../util/clock';
import { Halt, ProgramFailure } from '../errors';
import type { Streams } from '../state/streams';
import type { Transcript } from '../state/transcript';
import type { Steps } from '../steps/steps';
import type { Child } from './child';
import { describeExit, type Exit } from './exit';
import type { ScriptProcesses } from './script-processes';

const END_OF_INPUT = Buffer.of(4);

interface ScriptParts {
  readonly processes: ScriptProcesses;
  readonly streams: Streams;
  readonly steps: Steps;
  readonly transcript: Transcript;
}

const isTimeout = (thrown: unknown): boolean => thrown instanceof Halt && thrown.kind === 'timeout';

/** The programs that a line waits for. */
export class Foreground {
  /** How the last `exec` or `wait name` ended, or why it did not start. */
  lastEnd: Exit | ProgramFailure | undefined;
  readonly #running = new Set<Promise<unknown>>();

  constructor(private readonly script: ScriptParts) {}

  /** Runs a program on the pending input, and makes its output the script's. */
  exec(program: string, args: readonly string[], logSuffix = ''): Promise<void> {
    const { streams, processes } = this.script;
    return this.#track(async () => {
      let child: Child | undefined;
      let timedOut = false;
      try {
        // As in Go, a program that is not found leaves the input for the next.
        const file = processes.locate(program);
        const { stdin, ttyin } = streams;
        streams.stdin = EMPTY;
        streams.ttyin = undefined;
        child = await processes.start(file, args, {
          stdin,
          terminal: ttyin?.use,
          isForeground: true,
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
        if (timedOut) this.script.transcript.line('[context deadline exceeded]');
      }
      this.lastEnd = child.exit;
      this.#requireSuccess(child, program);
    });
  }

  /** Runs a program for its stdout alone. */
  output(program: string, args: readonly string[]): Promise<Buffer> {
    return this.#track(async () => {
      const child = await this.script.processes.start(program, args, { isUnlogged: true });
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

  async #finishOrStop(child: Child): Promise<void> {
    try {
      await unlessAborted(child.finish(), this.script.steps.signal);
    } catch (reason) {
      // At a timeout Go sends SIGQUIT, which makes Go and Java programs print their stacks.
      await this.script.processes.stop(child, isTimeout(reason) ? 'SIGQUIT' : 'SIGINT');
      throw reason;
    }
  }

  #requireSuccess(child: Child, program: string): void {
    this.script.processes.checkOutput(child, program);
    const { exit } = child;
    if (exit && exit.code !== 0) throw new ProgramFailure(describeExit(exit), exit);
  }
}
