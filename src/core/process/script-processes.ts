import { heldOutput } from '../../features/diagnoses/program/end';
import { afterWarmCall } from '../../features/diagnoses/program/warm-call';
import { allMessages } from '../../features/diagnoses/rule';
import { NO_MAIN } from '../../features/warm/protocol';
import { WarmTally } from '../../features/warm/tally';
import { EMPTY } from '../../util/bytes';
import { errorMessage } from '../../util/errors';
import { Fault, Halt, ProgramFailure } from '../errors';
import type { Observer, OutputSource } from '../hooks';
import type { InContainer } from '../programs/in-container';
import type { Lookout } from '../programs/lookout';
import type { WorkFiles } from '../state/files';
import type { Findings } from '../state/findings';
import { overflow } from '../state/streams';
import type { Variables } from '../state/variables';
import type { Steps } from '../steps/steps';
import { type Deadline, graceWithin } from '../steps/time-limit';
import type { Workspace } from '../workspace';
import { type Child, OUTPUT_GRACE_MS } from './child';
import { isProgramsFailure } from './descriptors';
import type { Launch } from './executor';
import type { Exit } from './exit';
import type { Family } from './family';
import { findProgram, isBareName, resolveProgram, type SearchContext } from './lookup';
import { programFault } from './programs';

/** How long a process has to end by itself after each signal. */
const GRACE_MS = { SIGINT: 2000, SIGQUIT: 500 };

export type Connections = Partial<
  Pick<Launch, 'stdin' | 'terminal' | 'terminalSize' | 'mayBeWarm'>
> &
  Pick<OutputSource, 'job' | 'isUnlogged'> & {
    /** In place of the script's limit, for a caller that takes the output as it comes. */
    readonly maxOutput?: number;
    /** In place of the script's own, for a process that it starts on behalf of another. */
    readonly warmTally?: WarmTally;
  };

export interface ProcessesParts {
  readonly workspace: Pick<Workspace, 'shelf' | 'launcher'>;
  readonly settings: {
    readonly maxOutput: number;
    readonly cold: boolean;
    readonly deadline: Deadline;
  };
  readonly files: Pick<WorkFiles, 'workDir' | 'cwd'>;
  readonly variables: Pick<Variables, 'getenv' | 'set' | 'forProcess' | 'hasNul'>;
  readonly lookout: Omit<Lookout, 'script'>;
  readonly steps: Pick<Steps, 'line' | 'limit' | 'signal'>;
  readonly findings: Pick<Findings, 'warn' | 'suspect'>;
  observer(): Observer | undefined;
}

/** Finds, starts and ends programs in a script's directory and environment. */
export class Processes {
  readonly warmTally: WarmTally = new WarmTally(() => {
    for (const hint of allMessages([afterWarmCall], this.warmTally))
      this.parts.findings.suspect(hint);
  });
  #family: Family | undefined;
  #container: InContainer | undefined;
  #initialNodeOptions = '';

  constructor(private readonly parts: ProcessesParts) {}

  get hasStartedAny(): boolean {
    return this.#family !== undefined || this.#container !== undefined;
  }

  /** Call before the first line. A script that changes `NODE_OPTIONS` from then on runs cold. */
  noteInitialOptions(): void {
    this.#initialNodeOptions = this.parts.variables.getenv('NODE_OPTIONS');
  }

  /** From now on, programs are found and run in a container of this image. */
  enterContainer(image: string): Promise<void> {
    const { InContainer } =
      require('../programs/in-container') as typeof import('../programs/in-container');
    this.#container = new InContainer(image, this.parts);
    return this.#container.start();
  }

  /** Finds a program on the script's PATH. */
  find(program: string): string | undefined {
    if (this.#container) return this.#container.find(program, this.#searchContext);
    const found = findProgram(program, this.#searchContext);
    this.parts.lookout.searched(program, found, this.#searchContext);
    return found;
  }

  /** Throws a `ProgramFailure` if the program cannot be started. */
  async start(program: string, args: readonly string[], connections: Connections): Promise<Child> {
    return this.startFile(this.locate(program), args, connections);
  }

  /** The same, for what `locate` has found. */
  async startFile(file: string, args: readonly string[], connections: Connections): Promise<Child> {
    return this.#observe(await this.#launch(file, args, connections), connections);
  }

  /** Whether the name stands for one of `programs`. */
  isUnderTest(name: string): boolean {
    return this.parts.workspace.shelf?.programAt(this.find(name) ?? '') !== undefined;
  }

  locate(program: string): string {
    if (this.#container && isBareName(program)) {
      return this.#container.locate(program, this.#searchContext);
    }
    let found: string | undefined;
    try {
      found = resolveProgram(program, this.#searchContext);
      return found;
    } catch (error) {
      throw new ProgramFailure(errorMessage(error));
    } finally {
      this.parts.lookout.searched(program, found, this.#searchContext);
    }
  }

  /** Reports what went wrong with a finished process's output. */
  checkOutput(child: Child, program: string, line = this.parts.steps.line.number): void {
    this.parts.lookout.ended(line);
    if (child.overflowed) throw overflow(child.overflowed, this.parts.settings.maxOutput);
    if (child.fault) throw new Fault(child.fault);
    if (child.exit?.code === NO_MAIN.status && child.stderr.bytes().includes(NO_MAIN.message)) {
      throw new Fault(
        `${program} is declared warm, but its module exports no main function; with warm: 'reload' it needs none`,
      );
    }
    const heldForMs = child.outputHeld ? OUTPUT_GRACE_MS : undefined;
    child.outputHeld = false;
    this.parts.findings.warn(line, ...allMessages([heldOutput], { program, heldForMs }));
  }

  async end(): Promise<void> {
    await this.#family?.end();
    await this.#container?.stop();
    this.parts.lookout.finish();
    // The tally lasts as long as the run, and would keep the whole script and its output with it.
    this.warmTally.onFirstCall = undefined;
  }

  /** For when this process is exiting and cannot wait. */
  killNow(): void {
    this.#family?.kill();
    this.#family?.killStrays();
  }

  get #searchContext(): SearchContext {
    return { cwd: this.parts.files.cwd, getenv: this.parts.variables.getenv };
  }

  async #launch(file: string, args: readonly string[], connections: Connections): Promise<Child> {
    const { workspace, settings, files, variables, steps } = this.parts;
    steps.limit.check();
    const program = workspace.shelf?.programAt(file);
    const fault = program && programFault(program);
    if (fault) throw new Fault(fault);
    const env = variables.forProcess(files.cwd);
    if (variables.hasNul) {
      throw new ProgramFailure('exec: environment variable contains NUL');
    }
    this.parts.lookout.starting(this.#searchContext);
    const hasSameOptions = variables.getenv('NODE_OPTIONS') === this.#initialNodeOptions;
    const mayBeWarm = connections.mayBeWarm && !settings.cold && hasSameOptions;
    const { shelf } = workspace;
    const { warmTally: tally = this.warmTally } = connections;
    const warmth = shelf && !settings.cold ? { shelf, tally } : undefined;
    const launch = { stdin: EMPTY, ...connections, file, program, args, env, mayBeWarm, warmth };
    // Loaded on first use, since child_process is a good part of a short run's time.
    const { Family } = require('./family') as typeof import('./family');
    try {
      this.#family ??= new Family(this.#container?.launcher ?? workspace.launcher, files.workDir);
      const { maxOutput = settings.maxOutput } = connections;
      return await this.#family.start({ ...launch, cwd: files.cwd }, maxOutput, steps.signal);
    } catch (error) {
      if (error instanceof Halt) throw error;
      const message = errorMessage(error);
      throw isProgramsFailure(error) ? new ProgramFailure(message) : new Fault(message);
    }
  }

  /** Asks a program to end, and kills it if it does not. */
  stop(child: Child, signal: keyof typeof GRACE_MS): Promise<Exit> {
    return child.stop(signal, graceWithin(this.parts.settings.deadline, GRACE_MS[signal]));
  }

  #observe(child: Child, { job, terminalSize, maxOutput, isUnlogged }: Connections): Child {
    const observer = this.parts.observer();
    if (!observer?.tap) return child;
    const source = { job, terminal: terminalSize, isUnlogged: isUnlogged || !!maxOutput };
    child.stdout.attach(observer.tap({ ...source, stream: 'stdout' }));
    if (!terminalSize) child.stderr.attach(observer.tap({ ...source, stream: 'stderr' }));
    return child;
  }
}
