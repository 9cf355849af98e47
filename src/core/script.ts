import { errorMessage } from '../util/errors';
import type { TestScript } from './api';
import type { Internals } from './dispatch/entries';
import { Fault, Halt, isForgivable, Skip } from './errors';
import { Hooks } from './hooks';
import { Foreground } from './process/foreground';
import { Jobs } from './process/jobs';
import { ScriptProcesses } from './process/script-processes';
import type { Settings } from './settings';
import { WorkFiles } from './state/files';
import { Findings } from './state/findings';
import { Secrets } from './state/secrets';
import { Streams } from './state/streams';
import { Transcript } from './state/transcript';
import { Variables } from './state/variables';
import { isVerdict } from './steps/blame';
import { Deferred, Steps } from './steps/steps';
import { PublicScript } from './test-script';
import type { Workspace } from './workspace';

/** A class, since V8 keeps a literal's getter, and with it the script, until a full collection. */
class AtLine {
  constructor(private readonly steps: Pick<Steps, 'line'>) {}

  get line(): Steps['line'] {
    return this.steps.line;
  }
}

/** Puts together the parts of one running script. Each gets the few others that it needs. */
export class Script {
  readonly secrets: Secrets;
  readonly variables: Variables;
  readonly transcript: Transcript;
  readonly findings: Findings;
  readonly streams: Streams;
  readonly steps: Steps;
  readonly files: WorkFiles;
  readonly hooks: Hooks;
  readonly processes: ScriptProcesses;
  readonly jobs: Jobs;
  /** The `patterns` param, to which a page adds its own. */
  readonly patterns: Map<string, string>;
  readonly values = new Map<unknown, unknown>();
  readonly deferred = new Deferred();
  readonly ts: TestScript;
  readonly internals: Internals;
  /** Whether another run's result will count in place of this one, of which nothing is then kept. */
  isSuperseded = (): boolean => false;
  /** Set once an archive is unpacked. */
  archive: { readonly commands: string } | undefined;

  constructor(
    readonly name: string,
    readonly file: string,
    readonly workDir: string,
    readonly settings: Settings,
    readonly workspace: Workspace,
    private readonly onLateFailure: (line: number, thrown: unknown) => void,
  ) {
    const { lookup, values, deferred } = this;
    const hooks = new Hooks();
    const secrets = new Secrets(settings.redact);
    const variables = new Variables((key, value) => secrets.note(key, value));
    const transcript = new Transcript(settings.verbose, secrets, (entry, data) =>
      hooks.emit('logged', entry, data),
    );
    const findings = new Findings(file, transcript);
    const streams = new Streams(transcript, settings.maxOutput);
    const steps: Steps = new Steps({
      transcript,
      findings,
      continueOnError: settings.continueOnError,
      programsStopped: () => foreground.idle(),
      flushOutput: () => streams.flush(),
      afterFailure: (line) => hooks.emitAndWait('failed', line),
    });
    const files = new WorkFiles({
      workDir,
      stream: (key) => streams.named(key),
      signal: () => steps.signal,
    });
    this.hooks = hooks;
    const processes = new ScriptProcesses({ hooks, workspace, settings, files, variables, steps });
    const foreground = new Foreground({ processes, streams, steps, transcript });
    const jobs = new Jobs({ processes, foreground, streams, steps, transcript, findings, hooks });

    this.patterns = new Map(settings.patterns);
    this.secrets = secrets;
    this.variables = variables;
    this.transcript = transcript;
    this.findings = findings;
    this.streams = streams;
    this.steps = steps;
    this.files = files;
    this.processes = processes;
    this.jobs = jobs;
    this.ts = new PublicScript({
      name,
      file,
      variables,
      lookup,
      values,
      files,
      streams,
      foreground,
      jobs,
      steps,
      deferred,
      transcript,
      updateGolden: (...given) =>
        (
          require('../features/update/update-golden') as typeof import('../features/update/update-golden')
        ).updateGolden(this, ...given),
      decide: (thrown) => {
        const { caller } = settings.blame;
        this.#decide(thrown, caller?.script === this ? caller.line : steps.line.number);
      },
    });
    this.internals = Object.assign(new AtLine(steps), {
      mode: settings,
      patterns: this.patterns,
      secrets,
      catalogue: settings.registry,
      files,
      streams,
      variables,
      programs: processes,
      foreground,
      jobs,
      log: transcript,
      compilePattern: settings.compilePattern,
      hint: (...texts: readonly string[]) => findings.hint(...texts),
      warn: (...messages: readonly string[]) => findings.warn(steps.line.number, ...messages),
      stop() {
        steps.stopped = true;
      },
    });
  }

  /** Calls a project's code, so that what it throws later can be traced to this line. */
  readonly callProject = <T>(code: () => T): T => {
    const line = this.steps.line.number;
    const fail = (thrown: unknown): void => this.#decide(thrown, line);
    return this.settings.blame.call({ script: this, line, fail }, code);
  };

  /** A variable's value for expansion, where one that is not set may explain the line's fate. */
  readonly lookup = (name: string): string => {
    const value = this.variables.get(name);
    if (value === undefined) this.steps.line.unset.add(name);
    return value ?? '';
  };

  /** Takes a verdict from a project's code, which `line` started. */
  #decide(thrown: unknown, line: number): void {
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
