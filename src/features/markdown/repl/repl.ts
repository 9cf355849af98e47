import { Fault } from '../../../core/errors';
import type { Child } from '../../../core/process/child';
import type { Script } from '../../../core/script';
import { isBusy } from '../../../util/busy';
import { EMPTY } from '../../../util/bytes';
import {
  clearTimeout,
  LONGEST_TIMER_MS,
  now,
  settlesWithin,
  unlessAborted,
} from '../../../util/clock';
import { formatDuration } from '../../../util/duration';
import type { ConsoleFence } from '../console/console-fence';
import { shellStatus } from '../shell/driver';
import {
  type CommandRunner,
  limitCommand,
  type PageShell,
  type RunOptions,
  type ShellResult,
  showOutput,
} from '../shell/runner';
import { afterEcho, markedEnd, marksPrompt, promptOf, withoutPrompt } from './answer';
import { openChannel, type ReplChannel } from './channel';

const STREAMS = ['stdout', 'stderr'] as const;
const MAX_WAIT_MS = 2000;
const LONGEST_START_MS = 20_000;
const MIN_WAIT_MS = { terminal: 50, pipes: 100 };

/** The one program that gets all the commands of a `cmd=` fence, a line at a time. */
export class Repl implements CommandRunner {
  readonly #hasTerminal: boolean;
  readonly #maxWait: number;
  #channel: ReplChannel | undefined;
  #prompts = { stdout: '', stderr: '' };
  #usesMarks = false;

  constructor(
    private readonly script: Script,
    private readonly shell: PageShell,
    private readonly parsed: ConsoleFence,
  ) {
    this.#hasTerminal = parsed.options.pty ?? true;
    this.#maxWait = parsed.options.maxWait ?? MAX_WAIT_MS;
  }

  /** Starts the program, and skips its greeting. */
  async open(): Promise<void> {
    const { options, commands } = this.parsed;
    const mergesStreams = commands.every(({ stderr }) => !stderr?.length);
    const kind = this.#hasTerminal ? 'terminal' : mergesStreams ? 'pipe' : 'pipes';
    this.#channel = await openChannel(this.script, this.shell, options.cmd ?? '', kind);
    const { child } = this.#channel;
    const showsPrompt = (): boolean =>
      marksPrompt(child.stdout.bytes()) || STREAMS.some((name) => promptOf(child[name].bytes()));
    let isReady = await this.#wait(child, options.startupDelay ?? this.#maxWait, showsPrompt);
    // On a loaded machine a program may take much longer to start.
    const giveUpAt = now() + (options.startupDelay === undefined ? LONGEST_START_MS : 0);
    while (!isReady && now() < giveUpAt && isBusy(child.pid)) {
      isReady = await this.#wait(child, MAX_WAIT_MS, showsPrompt);
    }
    const [stdout, stderr] = [child.stdout.take(), child.stderr.take()];
    if (child.exit) {
      showOutput(this.script, { stdout, stderr });
      throw new Fault(`${options.cmd} ended at its start with status ${shellStatus(child.exit)}`);
    }
    this.#prompts = { stdout: promptOf(stdout), stderr: promptOf(stderr) };
    this.#usesMarks = marksPrompt(stdout);
  }

  async run(command: string, { timeout }: RunOptions): Promise<ShellResult> {
    const timer = limitCommand(this.script.steps, timeout);
    const answers: ShellResult[] = [];
    const { stdout: out, stderr: err } = (this.#channel as ReplChannel).child;
    const { signal } = this.script.steps;
    // Done in the listener, since a timeout is logged without waiting for this function to end.
    const show = (): void => showOutput(this.script, { stdout: out.bytes(), stderr: err.bytes() });
    signal.addEventListener('abort', show);
    try {
      for (const typed of command.split('\n')) answers.push(await this.#ask(typed));
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', show);
    }
    const [stdout = EMPTY, stderr = EMPTY] = STREAMS.map((name) =>
      Buffer.concat(answers.map((answer) => answer[name])),
    );
    return { stdout, stderr, status: answers.at(-1)?.status ?? 0 };
  }

  async close(): Promise<void> {
    await this.#channel?.close();
  }

  async #ask(typed: string): Promise<ShellResult> {
    const { child, send } = this.#channel as ReplChannel;
    const { cmd } = this.parsed.options;
    if (child.exit) throw new Fault(`${cmd} has ended, with status ${shellStatus(child.exit)}`);
    // Output that arrived after the last answer seemed complete becomes the start of this one.
    const late = child.stdout.take();
    const written = (name: 'stdout' | 'stderr'): Buffer =>
      this.#hasTerminal ? afterEcho(child[name].bytes(), typed) : child[name].bytes();
    const prompting = STREAMS.filter((name) => this.#prompts[name] !== '');
    const seemsDone = (): boolean => {
      if (markedEnd(child.stdout.bytes())) return true;
      if (this.#usesMarks) return marksPrompt(written('stdout'));
      if (prompting.length > 0) return prompting.some((name) => promptOf(written(name)) !== '');
      return STREAMS.some((name) => written(name).length > 0);
    };
    await send(typed);
    if (!(await this.#wait(child, this.#maxWait, seemsDone))) {
      const waited = formatDuration(this.#maxWait);
      this.script.findings.hint(
        `${cmd} had not answered after ${waited}; maxWait= gives it longer`,
      );
    }
    const end = markedEnd(written('stdout'));
    const answer = (name: 'stdout' | 'stderr', data: Buffer): Buffer =>
      prompting.includes(name) && !child.exit ? withoutPrompt(data, this.#prompts[name]) : data;
    const own = end ? written('stdout').subarray(0, end.at) : answer('stdout', written('stdout'));
    const stderr = answer('stderr', written('stderr'));
    for (const name of STREAMS) child[name].take();
    const status = child.exit ? shellStatus(child.exit) : (end?.status ?? 0);
    return { stdout: Buffer.concat([answer('stdout', late), own]), stderr, status };
  }

  /** Waits until the program has ended, or `seemsDone` and then is quiet. False if time ran out. */
  async #wait(child: Child, patience: number, seemsDone: () => boolean): Promise<boolean> {
    const { signal } = this.script.steps;
    const { minWait = MIN_WAIT_MS[this.#hasTerminal ? 'terminal' : 'pipes'] } = this.parsed.options;
    const giveUpAt = now() + Math.min(patience, LONGEST_TIMER_MS);
    let hasEnded = false;
    const ended = child.finish().then(() => {
      hasEnded = true;
    });
    for (let isWriting = true; isWriting && !hasEnded && now() < giveUpAt; ) {
      const pause = Math.min(giveUpAt - now(), seemsDone() ? minWait : patience);
      const next = Promise.race([ended, child.stdout.grown(), child.stderr.grown()]);
      isWriting = await settlesWithin(unlessAborted(next, signal), pause);
      signal.throwIfAborted();
    }
    if (child.exit) await unlessAborted(ended, signal);
    this.script.processes.checkOutput(child, this.parsed.options.cmd ?? '');
    return hasEnded || seemsDone();
  }
}
