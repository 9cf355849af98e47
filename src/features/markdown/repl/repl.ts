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
import { visibleLines } from '../../match/output-lines';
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
import {
  afterEcho,
  markedEnd,
  marksPrompt,
  promptLikelihood,
  promptOf,
  withoutPrompt,
} from './answer';
import { openChannel, type ReplChannel } from './channel';

const STREAMS = ['stdout', 'stderr'] as const;
const MAX_WAIT_MS = 2000;
/** Unless the fence has `maxWait`: for an answer that must come, or that an update would store. */
const LONGEST_ANSWER_MS = 10_000;
const LONGEST_START_MS = 20_000;
const CRASH = /error|exception|panic|traceback|fatal|abort|segmentation/i;
/** A shell ends with the status of its last command. */
const SHELL = /(?:^|[\s/])(?:a|ba|da|fi|k|z)?sh(?:\s|$)/;
const MIN_WAIT_MS = { terminal: 50, pipes: 100 };

interface Turn {
  /** It is the fence's last line. */
  readonly isLast: boolean;
  readonly expectsOutput: boolean;
}

/** The one program that gets all the commands of a `cmd=` fence, a line at a time. */
export class Repl implements CommandRunner {
  readonly #hasTerminal: boolean;
  readonly #maxWait: number;
  #channel: ReplChannel | undefined;
  #prompts = { stdout: '', stderr: '' };
  #usesMarks = false;
  #commandsRun = 0;
  /** A command's status, or a failure, has told of the program's end. */
  #isEndKnown = false;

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
    const showsPrompt = (): number | undefined =>
      marksPrompt(child.stdout.bytes()) || STREAMS.some((name) => promptOf(child[name].bytes()))
        ? 0
        : undefined;
    let isReady = await this.#wait(child, options.startupDelay ?? this.#maxWait, showsPrompt);
    // On a loaded machine a program may take much longer to start.
    const giveUpAt = now() + (options.startupDelay === undefined ? LONGEST_START_MS : 0);
    while (!isReady && now() < giveUpAt && isBusy(child.pid)) {
      isReady = await this.#wait(child, MAX_WAIT_MS, showsPrompt);
    }
    const [stdout, stderr] = [child.stdout.take(), child.stderr.take()];
    if (child.exit) {
      this.#isEndKnown = true;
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
      const [lines, { commands }] = [command.split('\n'), this.parsed];
      const expectsOutput = !!commands[this.#commandsRun++]?.stdout.length;
      for (const [index, typed] of lines.entries()) {
        const endsCommand = index === lines.length - 1;
        const isLast = endsCommand && this.#commandsRun === commands.length;
        answers.push(
          await this.#ask(typed, { isLast, expectsOutput: endsCommand && expectsOutput }),
        );
      }
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', show);
    }
    const [stdout = EMPTY, stderr = EMPTY] = STREAMS.map((name) =>
      Buffer.concat(answers.map((answer) => answer[name])),
    );
    return { stdout, stderr, status: answers.at(-1)?.status ?? 0 };
  }

  /** Ends the program, and fails the fence if that crashes. */
  async close(): Promise<void> {
    const { script, parsed } = this;
    if (!(await this.#channel?.close()) || this.#isEndKnown || !script.steps.proceeds) return;
    const { stdout, stderr, exit } = (this.#channel as ReplChannel).child;
    const { cmd = '' } = parsed.options;
    const status = shellStatus(exit);
    if (status === 0 || (SHELL.test(cmd) && !exit?.signal && !/\.sh\b/.test(cmd))) return;
    const output = { stdout: stdout.bytes(), stderr: stderr.bytes() };
    const message = `${cmd} ended with status ${status} after the fence's last command`;
    const line = parsed.commands.at(-1)?.line ?? parsed.fence.line;
    if (status < 128 && !CRASH.test(`${output.stdout}${output.stderr}`))
      return script.findings.warn(line, message);
    await script.steps.run(line, () => {
      showOutput(script, output);
      throw new Fault(message);
    });
  }

  async #ask(typed: string, { isLast, expectsOutput }: Turn): Promise<ShellResult> {
    const { child, send } = this.#channel as ReplChannel;
    const { cmd, maxWait } = this.parsed.options;
    this.#isEndKnown = !!child.exit;
    if (child.exit) throw new Fault(`${cmd} has ended, with status ${shellStatus(child.exit)}`);
    // Output that arrived after the last answer seemed complete becomes the start of this one.
    const late = child.stdout.take();
    const written = (name: 'stdout' | 'stderr'): Buffer =>
      this.#hasTerminal ? afterEcho(child[name].bytes(), typed) : child[name].bytes();
    const prompting = STREAMS.filter((name) => this.#prompts[name] !== '');
    const isSilent = (): boolean =>
      STREAMS.every((name) => visibleLines(written(name)).length === 0);
    const quietNeeded = (): number | undefined => {
      if (markedEnd(child.stdout.bytes())) return 0;
      if (this.#usesMarks) return marksPrompt(written('stdout')) ? 0 : undefined;
      if (prompting.length === 0)
        return STREAMS.some((name) => written(name).length > 0) ? 0 : undefined;
      const signs = prompting.map((name) =>
        promptLikelihood(promptOf(written(name)), this.#prompts[name]),
      );
      return signs.includes('sure') ? 0 : signs.includes('perhaps') ? MAX_WAIT_MS : undefined;
    };
    // An earlier line may leave the program waiting for more, with no prompt.
    const mustAnswer = isLast && (this.#usesMarks || prompting.length > 0);
    const { updateScripts } = this.script.settings;
    await send(typed);
    let isDone = await this.#wait(child, this.#maxWait, quietNeeded);
    const isAwaited =
      mustAnswer || (expectsOutput && isSilent()) || (updateScripts && prompting.length > 0);
    const waitsLonger = !isDone && isAwaited && maxWait === undefined;
    if (waitsLonger) isDone = await this.#wait(child, LONGEST_ANSWER_MS - MAX_WAIT_MS, quietNeeded);
    if (!isDone) {
      const message = `${cmd} had not answered after ${formatDuration(waitsLonger ? LONGEST_ANSWER_MS : this.#maxWait)}; maxWait= gives it longer`;
      if (mustAnswer || (updateScripts && expectsOutput && isSilent())) {
        showOutput(this.script, { stdout: written('stdout'), stderr: written('stderr') });
        throw new Fault(message);
      }
      this.script.findings.hint(message);
    }
    this.#isEndKnown = !!child.exit;
    const end = markedEnd(written('stdout'));
    const answer = (name: 'stdout' | 'stderr', data: Buffer): Buffer =>
      prompting.includes(name) && !child.exit ? withoutPrompt(data, this.#prompts[name]) : data;
    const own = end ? written('stdout').subarray(0, end.at) : answer('stdout', written('stdout'));
    const stderr = answer('stderr', written('stderr'));
    for (const name of STREAMS) child[name].take();
    const status = child.exit ? shellStatus(child.exit) : (end?.status ?? 0);
    return { stdout: Buffer.concat([answer('stdout', late), own]), stderr, status };
  }

  /**
   * Waits until the program has ended, or seems done and then is quiet. False if time ran out.
   * `quietNeeded` is undefined while it does not seem done.
   */
  async #wait(
    child: Child,
    patience: number,
    quietNeeded: () => number | undefined,
  ): Promise<boolean> {
    const { signal } = this.script.steps;
    const { minWait = MIN_WAIT_MS[this.#hasTerminal ? 'terminal' : 'pipes'] } = this.parsed.options;
    const giveUpAt = now() + Math.min(patience, LONGEST_TIMER_MS);
    let hasEnded = false;
    const ended = child.finish().then(() => {
      hasEnded = true;
    });
    for (let isWriting = true; isWriting && !hasEnded && now() < giveUpAt; ) {
      const pause = Math.min(giveUpAt - now(), Math.max(minWait, quietNeeded() ?? patience));
      const next = Promise.race([ended, child.stdout.grown(), child.stderr.grown()]);
      isWriting = await settlesWithin(unlessAborted(next, signal), pause);
      signal.throwIfAborted();
    }
    if (child.exit) await unlessAborted(ended, signal);
    this.script.processes.checkOutput(child, this.parsed.options.cmd ?? '');
    return hasEnded || quietNeeded() !== undefined;
  }
}
