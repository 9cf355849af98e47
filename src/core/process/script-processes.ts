import { EMPTY } from '../../util/bytes';
import { delay, now, settlesWithin } from '../../util/clock';
import { errorMessage } from '../../util/errors';
import { goQuote } from '../../util/go-strings';
import { Fault, Halt, ProgramFailure } from '../errors';
import type { Hooks, OutputSource } from '../hooks';
import type { WorkFiles } from '../state/files';
import { overflow } from '../state/streams';
import type { Variables } from '../state/variables';
import type { Steps } from '../steps/steps';
import { type Deadline, graceWithin } from '../steps/time-limit';
import type { Workspace } from '../workspace';
import { Child } from './child';
import { isProgramsFailure, type StartQueue } from './descriptors';
import { isBareName, type SearchContext } from './executable';
import type { Executor, Launch, Outputs, Owner, Running } from './executor';
import type { Exit } from './exit';
import { type ProcessGroup, trySignal } from './group';
import { programFault } from './programs';
import { StrayFinder } from './strays';

/** How long a process has to end by itself after each signal. */
const GRACE_MS = { SIGINT: 2000, SIGQUIT: 500 };
/** How long to wait for killed processes to be gone. */
const DYING_MS = 2000;

export type Connections = Partial<
  Pick<Launch, 'stdin' | 'feed' | 'terminal' | 'terminalSize' | 'isForeground'>
> &
  Pick<OutputSource, 'job' | 'isUnlogged'> & {
    /** In place of the script's limit, for a caller that takes the output as it comes. */
    readonly maxOutput?: number;
  };

interface ScriptParts {
  readonly workspace: Workspace;
  readonly settings: { readonly maxOutput: number; readonly deadline: Deadline };
  readonly files: WorkFiles;
  readonly variables: Variables;
  readonly steps: Steps;
  readonly hooks: Hooks;
}

/** Finds and starts programs in a script's directory and environment, and lets none outlive it. */
export class ScriptProcesses implements Owner {
  /** Features wrap it, before the first program starts. */
  executor: Executor;
  readonly #groups = new Set<ProcessGroup>();
  readonly #connected = new Set<Running>();
  #queue: StartQueue | undefined;
  #strays: StrayFinder | undefined;
  #hasEnded = false;

  constructor(private readonly script: ScriptParts) {
    this.executor = script.workspace.executor;
  }

  get workDir(): string {
    return this.script.files.workDir;
  }

  get searchContext(): SearchContext {
    return { cwd: this.script.files.cwd, getenv: this.script.variables.getenv };
  }

  /** Finds a program on the script's PATH. */
  find(program: string): string | undefined {
    return this.executor.find(program, this.searchContext);
  }

  /** The path to hand to the kernel. One with a slash is kept as written, as Go keeps it. */
  locate(program: string): string {
    if (program === '') throw new ProgramFailure('exec: no command');
    if (!isBareName(program)) return program;
    const found = this.find(program);
    this.script.hooks.emit('searched', program, found);
    if (found !== undefined) return found;
    const variable = process.platform === 'win32' ? '%PATH%' : '$PATH';
    throw new ProgramFailure(`exec: ${goQuote(program)}: executable file not found in ${variable}`);
  }

  /** Whether the name stands for one of the programs under test. */
  isUnderTest(name: string): boolean {
    return this.script.workspace.shims?.programAt(this.find(name) ?? '') !== undefined;
  }

  /** Throws a `ProgramFailure` if the program cannot be started. */
  async start(program: string, args: readonly string[], connections: Connections): Promise<Child> {
    const { workspace, settings, files, variables, steps, hooks } = this.script;
    const file = this.locate(program);
    steps.limit.check();
    const underTest = workspace.shims?.programAt(file);
    const fault = underTest && programFault(underTest);
    if (fault) throw new Fault(fault);
    if (variables.hasNul) throw new ProgramFailure('exec: environment variable contains NUL');
    hooks.emit('programStarting');
    const launch: Launch = {
      file,
      program: underTest,
      args,
      cwd: files.cwd,
      env: variables.forProcess(files.cwd),
      stdin: EMPTY,
      owner: this,
      ...connections,
    };
    const { job, terminalSize, maxOutput, isUnlogged = !!maxOutput } = connections;
    const start = (outputs: Outputs): Promise<Running> => this.#launch(launch, outputs);
    const child = await Child.start(maxOutput ?? settings.maxOutput, start, launch);
    for (const stream of terminalSize ? (['stdout'] as const) : (['stdout', 'stderr'] as const))
      child[stream].attach(hooks.tap({ stream, job, terminal: terminalSize, isUnlogged }));
    return child;
  }

  /** Call once a program has ended. Throws at what its exit status would hide. */
  checkOutput(child: Child, name: string, line = this.script.steps.line.number): void {
    if (child.overflowed) throw overflow(child.overflowed, this.script.settings.maxOutput);
    if (child.fault) throw new Fault(child.fault);
    this.script.hooks.emit('programEnded', child, name, line);
    // Told once, although a job that fails is checked again.
    child.outputHeld = false;
  }

  /** Asks a program to end, and kills it if it does not. */
  stop(child: Child, signal: keyof typeof GRACE_MS): Promise<Exit> {
    return child.stop(signal, graceWithin(this.script.settings.deadline, GRACE_MS[signal]));
  }

  adopt(group: ProcessGroup): void {
    this.#groups.add(group);
    void group.exited.then(() => group.isGone && this.#groups.delete(group));
  }

  /** Kills everything and waits until it is dead, so that nothing still writes to `$WORK`. */
  async end(): Promise<void> {
    const killed = this.#killGroups();
    const giveUpAt = now() + DYING_MS;
    while (this.#killStrays(killed) && now() < giveUpAt) await delay(1);
    if (killed.length > 0) {
      await settlesWithin(Promise.all(killed.map((group) => group.exited)), DYING_MS);
    }
  }

  /** For when this process is exiting and cannot wait. */
  killNow(): void {
    this.#killGroups();
    this.#killStrays([]);
  }

  async #launch(launch: Launch, outputs: Outputs): Promise<Running> {
    const { workspace, files, steps } = this.script;
    let running: Running;
    try {
      this.#queue ??= workspace.local.queue;
      if (process.platform === 'linux') this.#strays ??= new StrayFinder(files.workDir);
      const start = (): Promise<Running> => this.executor.start(launch, outputs);
      running = await this.#queue.take(this, start, steps.signal);
    } catch (error) {
      if (error instanceof Halt) throw error;
      const message = errorMessage(error);
      throw isProgramsFailure(error) ? new ProgramFailure(message) : new Fault(message);
    }
    this.#connected.add(running);
    // Letting go early frees the output, and input that the process never read.
    void Promise.all([running.exited, running.drained]).then(() => {
      this.#connected.delete(running);
      running.disconnect();
    });
    if (this.#hasEnded) this.#killGroups();
    return running;
  }

  /** Returns those that were not yet empty. */
  #killGroups(): ProcessGroup[] {
    this.#hasEnded = true;
    this.#queue?.leave(this);
    for (const running of this.#connected) {
      running.signalGroup('SIGKILL');
      running.disconnect();
    }
    return [...this.#groups].filter((group) => group.kill());
  }

  /** Kills what left its group. Tells whether any of it, or of `groups`, was still alive. */
  #killStrays(groups: readonly ProcessGroup[]): boolean {
    const { isShared } = this.executor;
    const found = this.#strays?.find(groups.map((group) => group.id)) ?? [];
    // The helpers of a shared process, such as a TypeScript compiler, are shared too.
    const strays = found.filter(({ pid, parent }) => !isShared(pid) && !isShared(parent));
    for (const { pid } of strays) trySignal(pid, 'SIGKILL');
    return strays.length > 0;
  }
}
