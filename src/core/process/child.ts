import { now, settlesWithin } from '../../util/clock';
import { Capture } from './capture';
import type { Launch, Outputs, Running } from './executor';
import type { Exit } from './exit';

/** How long a descendant may keep the output open after the process itself has exited. */
export const OUTPUT_GRACE_MS = 5000;

/** A process that a script started, with its output and its end. */
export class Child implements Outputs {
  readonly stdout: Capture;
  readonly stderr: Capture;
  readonly terminal: Capture;
  /** Set as soon as the process has ended. */
  exit: Exit | undefined;
  /** The stream that passed the output limit, for which the process was killed. */
  overflowed: string | undefined;
  /** A descendant still held the output open when the wait for it ran out. */
  outputHeld = false;
  wasSignalled = false;
  #running!: Running;
  #exitedAt = 0;
  #finished: Promise<Exit> | undefined;

  private constructor(
    maxOutput: number,
    /** Undefined for a job that is no program. */
    readonly launch: Launch | undefined,
  ) {
    const capture = (stream: string): Capture =>
      new Capture(maxOutput, () => {
        this.overflowed ??= stream;
        this.#running.signalGroup('SIGKILL');
      });
    this.stdout = capture('stdout');
    this.stderr = capture('stderr');
    this.terminal = capture('terminal');
  }

  static async start(
    maxOutput: number,
    start: (outputs: Outputs) => Promise<Running>,
    launch?: Launch,
  ): Promise<Child> {
    const child = new Child(maxOutput, launch);
    child.#running = await start(child);
    child.#running.exited.then((exit) => {
      child.exit = exit;
      child.#exitedAt = now();
    });
    return child;
  }

  get pid(): number {
    return this.#running.pid;
  }

  get fault(): string | undefined {
    return this.#running.fault?.();
  }

  get window(): Running['window'] {
    return this.#running.window;
  }

  /** Signals the process alone, as Go does. False if it had already ended. */
  signal(signal: NodeJS.Signals): boolean {
    if (this.exit) return false;
    this.wasSignalled = true;
    this.#running.signal(signal);
    return true;
  }

  /** False if the process has neither a terminal nor an input that is still open. */
  type(data: Buffer): boolean {
    const feed = this.launch?.feed;
    if (feed?.writable) feed.write(data);
    this.#running.type?.(data);
    return feed?.writable || this.#running.type !== undefined;
  }

  /** False if there is no input to end. */
  endInput(): boolean {
    this.launch?.feed?.end();
    this.window?.endInput();
    return (this.launch?.feed ?? this.window) !== undefined;
  }

  /** Waits for the process to exit, then a bounded time for its output to close. */
  finish(): Promise<Exit> {
    this.#finished ??= this.#running.exited.then(async (exit) => {
      // Output still in the pipe needs a moment, however long ago the process exited.
      const remaining = Math.max(this.#exitedAt + OUTPUT_GRACE_MS - now(), 100);
      this.outputHeld = !(await settlesWithin(this.#running.drained, remaining));
      for (const capture of [this.stdout, this.stderr, this.terminal]) capture.seal();
      return exit;
    });
    return this.#finished;
  }

  /** Asks the process to end, then its descendants, and kills all of them after `graceMs`. */
  async stop(signal: NodeJS.Signals, graceMs: number): Promise<Exit> {
    const running = this.#running;
    this.signal(signal);
    const ended = running.exited.then(async () => {
      if (!(await settlesWithin(running.drained, 50))) running.signalGroup(signal);
      await running.drained;
    });
    if (!(await settlesWithin(ended, graceMs))) {
      running.signalGroup('SIGKILL');
      // Whatever still holds the output has left the group, and is not worth a longer wait.
      if (!(await settlesWithin(ended, 500))) running.disconnect();
    }
    return this.exit ?? { code: null, signal: 'SIGKILL' };
  }
}
