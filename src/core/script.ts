import { errorMessage } from '../util/errors';
import type { Env, TestScript } from './api';
import { Fault, Halt, isForgivable, Skip } from './errors';
import { type Goldens, type MismatchAction, plainGoldens } from './goldens';
import { Hooks } from './hooks';
import type { Pattern } from './language/pattern';
import { Foreground } from './process/foreground';
import { Jobs } from './process/jobs';
import { ScriptProcesses } from './process/script-processes';
import type { Registry } from './registry';
import type { Source } from './source-file';
import { WorkFiles } from './state/files';
import { Findings } from './state/findings';
import { Secrets } from './state/secrets';
import { Streams } from './state/streams';
import { Transcript } from './state/transcript';
import { Variables } from './state/variables';
import { type Blame, isVerdict } from './steps/blame';
import { Deferred, Steps } from './steps/steps';
import type { Deadline } from './steps/time-limit';
import { PublicScript } from './test-script';
import type { Workspace } from './workspace';

/** What all scripts of a run have in common. */
export interface Settings {
  readonly registry: Registry<Script>;
  readonly onMismatch: MismatchAction;
  readonly compilePattern: (source: string) => Pattern;
  readonly blame: Blame;
  readonly setup: ((env: Env) => unknown) | undefined;
  readonly env: ReadonlyMap<string, string>;
  readonly fixtures: string | undefined;
  readonly redact: readonly string[];
  /** Milliseconds, or Infinity. */
  readonly timeout: number;
  readonly deadline: Deadline;
  readonly maxOutput: number;
  readonly skipDefer: boolean;
  readonly testWork: boolean;
  readonly requireUniqueNames: boolean;
  readonly requireSortedNames: boolean;
  readonly continueOnError: boolean;
  readonly verbose: boolean;
  readonly short: boolean;
  readonly strict: boolean;
  /** Work directories lie one folder deeper, so that their paths have another length. */
  readonly isNested?: boolean;

  // Only features read these.
  readonly updateScripts: boolean;
  readonly expand: boolean | 'all';
  readonly patterns: ReadonlyMap<string, string>;
  readonly container: string | undefined;
}

/** A txtar archive whose files are in `$WORK`. */
export interface UnpackedArchive {
  readonly source: Source;
  /** The line of its file on which it starts. */
  readonly firstLine: number;
  /** The text above the first marker. */
  readonly commands: string;
  /** Where each section was written. */
  readonly paths: readonly string[];
}

/** The state of one running script. Each part declares the few others that it uses. */
export class Script {
  readonly hooks = new Hooks();
  readonly values = new Map<unknown, unknown>();
  readonly deferred = new Deferred();
  readonly secrets: Secrets;
  readonly variables: Variables;
  readonly transcript: Transcript;
  readonly findings: Findings;
  readonly streams: Streams;
  readonly steps: Steps;
  readonly files: WorkFiles;
  readonly processes: ScriptProcesses;
  readonly foreground: Foreground;
  readonly jobs: Jobs;
  readonly ts: TestScript;
  /** The named patterns of the params, to which a file format may add. */
  readonly patterns: Map<string, string>;
  goldens: Goldens;
  archive: UnpackedArchive | undefined;
  /** Whether another run's result will count in place of this one, of which nothing is then kept. */
  isSuperseded = (): boolean => false;

  constructor(
    readonly name: string,
    readonly file: string,
    readonly workDir: string,
    readonly settings: Settings,
    readonly workspace: Workspace,
    private readonly onLateFailure: (line: number, thrown: unknown) => void,
    /** Runs lines within the running one. */
    readonly runLines: (lines: string) => Promise<void>,
  ) {
    this.secrets = new Secrets(settings.redact);
    this.variables = new Variables((key, value) => this.secrets.note(key, value));
    this.transcript = new Transcript(settings.verbose, this.secrets, (entry, data) =>
      this.hooks.emit('logged', entry, data),
    );
    this.findings = new Findings(file, this.transcript);
    this.streams = new Streams(this.transcript, settings.maxOutput);
    this.steps = new Steps(this);
    this.files = new WorkFiles(this);
    this.processes = new ScriptProcesses(this);
    this.foreground = new Foreground(this);
    this.jobs = new Jobs(this);
    this.ts = new PublicScript(this);
    this.patterns = new Map(settings.patterns);
    this.goldens = plainGoldens(this.files);
  }

  /** A variable's value for expansion. One that is not set is noted, since it may explain a failure. */
  readonly lookup = (name: string): string => {
    const value = this.variables.get(name);
    if (value === undefined) this.steps.line.unset.add(name);
    return value ?? '';
  };

  /** Calls a project's code, so that what it throws later can be traced to this line. */
  callProject<T>(code: () => T): T {
    const line = this.steps.line.number;
    const fail = (thrown: unknown): void => this.#decideAt(line, thrown);
    return this.settings.blame.call({ script: this, line, fail }, code);
  }

  /** Fails or skips the script for a project's code, even if that catches it or has long returned. */
  decide(thrown: unknown): void {
    const { callSite } = this.settings.blame;
    this.#decideAt(callSite?.script === this ? callSite.line : this.steps.line.number, thrown);
  }

  #decideAt(line: number, thrown: unknown): void {
    const isSkip = thrown instanceof Skip;
    if (this.deferred.hasEnded) {
      if (!isSkip) this.onLateFailure(line, thrown);
      return;
    }
    if (this.steps.isDecided && !isVerdict(thrown) && !(thrown instanceof Halt)) {
      this.findings.fail(line, thrown);
      return;
    }
    // A `?` forgives its own command, not what an earlier one left running.
    const isForeign = !isSkip && line !== this.steps.line.number && isForgivable(thrown);
    this.steps.decide(isForeign ? new Fault(errorMessage(thrown)) : thrown);
  }
}
