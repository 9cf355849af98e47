import os from 'node:os';
import type { ScriptHooks } from '../core/hooks';
import { type Program, programFault } from '../core/process/programs';
import { ScriptRun } from '../core/run';
import type { Script, Settings } from '../core/script';
import { Secrets } from '../core/state/secrets';
import type { Outcome, TestCase } from '../core/test-case';
import { Workspace } from '../core/workspace';
import type { RunAgain } from '../features/update/confirm';
import { nextTurn } from '../util/clock';
import { errorMessage } from '../util/errors';
import { tryStat } from '../util/files';
import { guardExit, type Resend } from './exit-guard';
import { Features } from './features';
import { LateFailures } from './late-failures';
import { notStarted, withRetries } from './outcomes';
import { warnOfVariables } from './param-warnings';
import type { Params } from './params';
import { toAbsolutePath } from './paths';
import { programsOf } from './programs';
import { locate } from './project/locate';
import { Scheduler } from './scheduler';
import { SeriesQueue } from './series-queue';
import { toSettings, withEnvironment, withoutUpdates } from './settings';
import { findTests, inShard, serialMatcher, withUniqueNames } from './test-cases';
import { UsageError, validate } from './validate';

export interface SuiteOptions {
  readonly resendSignal: Resend;
  /** Finds the tests, in place of `dir` and `files`. */
  readonly find?: (params: Params) => readonly TestCase[];
  /** Where to look for what the current directory lacks, such as the test file's package. */
  readonly fallbacks?: readonly string[];
  /** Starts the watchdog at once, for a process that may be killed with no signal that we hear. */
  readonly mayBeKilled?: boolean;
  /** Called when `late` has grown, even after `close`. */
  readonly onLateFailure?: () => void;
}

/** What `-cast`, live output, `-debug` and `-inspect` add to a run. */
export interface Observation {
  readonly observe: (script: Script, test: TestCase) => ScriptHooks[];
  /** In place of the suite's own. */
  readonly programs?: readonly Program[];
}

/** How one run of a test differs from another. */
interface Attempt {
  readonly settings?: Settings;
  readonly hooks?: (script: Script) => ScriptHooks[];
  /** Lets the next test start while this one's directory is removed. */
  readonly makeRoom?: () => void;
  /** It decides nothing, so its late failures do not count. */
  readonly isUnofficial?: boolean;
}

/**
 * Checked params and the tests that they stand for. Making one touches nothing:
 * the first `run` takes what is needed, and `close` gives it back.
 */
export class Suite {
  /** With the environment's settings filled in. */
  readonly params: Params;
  readonly settings: Settings;
  readonly tests: readonly TestCase[];
  readonly concurrency: number;
  readonly runsAlone: (test: TestCase) => boolean;
  /** The signal that interrupted the run. */
  signal: NodeJS.Signals | undefined;
  /** Set before the first `run`. */
  observation: Observation | undefined;
  readonly late: LateFailures;
  readonly programs: readonly Program[];
  readonly #workdirRoot: string | undefined;
  readonly #scheduler: Scheduler;
  readonly #features: Features;
  readonly #series: SeriesQueue;
  readonly #active = new Map<ScriptRun, Promise<Outcome>>();
  #interruption: string | undefined;
  #workspace: Workspace | undefined;
  #endGuard: (() => void) | undefined;
  #closing: Promise<void> = Promise.resolve();

  constructor(
    given: unknown,
    private readonly options: SuiteOptions,
  ) {
    validate(given);
    const located = locate(withEnvironment(given), options.fallbacks);
    const { params } = located;
    this.params = params;
    this.programs = programsOf(located);
    this.#workdirRoot = params.workdirRoot && toAbsolutePath(params.workdirRoot);
    this.settings = toSettings(params, this.programs);
    this.late = new LateFailures(this.settings.blame, options.onLateFailure);
    const found = warnOfVariables((options.find ?? findTests)(params), params);
    this.tests = inShard(withUniqueNames(found), params.shard);
    // Other tools run one page at a time, so their pages may share files and ports.
    const hasSeries = this.tests.some(({ series }) => series);
    this.concurrency = params.concurrency ?? (hasSeries ? 1 : os.availableParallelism());
    this.runsAlone = serialMatcher(params.serial);
    this.#scheduler = new Scheduler(this.concurrency);
    this.#features = new Features(
      params,
      this.settings,
      this.programs,
      this.concurrency,
      this.late,
    );
    this.#series = new SeriesQueue(this.tests, {
      schedule: (test, task) => this.#scheduler.run(this.runsAlone(test), task),
      close: (series) =>
        this.#features.warm?.closeSeries(series, (test) => this.#attempt(test, {})) ??
        series.close(),
      failLate: this.late.add,
    });
  }

  /** Throws if a program or the fixtures are missing. A hook may make them, so ask late. */
  checkFiles(): void {
    const declared = this.params.programs ? this.programs : [];
    const fault = declared.map(programFault).find(Boolean);
    if (fault) throw new UsageError(fault);
    const { fixtures } = this.settings;
    if (fixtures === undefined || tryStat(fixtures)?.isDirectory()) return;
    throw new UsageError(`param "fixtures": ${fixtures} is not a directory`);
  }

  /** Runs a test when its turn comes, unless `admit` then says no. Never rejects. */
  run(test: TestCase): Promise<Outcome>;
  run(test: TestCase, admit: () => boolean): Promise<Outcome | undefined>;
  run(test: TestCase, admit = (): boolean => true): Promise<Outcome | undefined> {
    const task = async (makeRoom?: () => void): Promise<Outcome | undefined> => {
      // Signals, timers and the last script's report get their turn between scripts.
      await nextTurn();
      if (!admit()) return undefined;
      const { warm, updates } = this.#features;
      const outcome = await withRetries(this.params.retries ?? 0, (isLast) => {
        // Only a script that fails every try is updated.
        const settings = isLast || !updates ? this.settings : withoutUpdates(this.settings);
        const attempt = (one: TestCase, isReplay = false): Promise<Outcome> =>
          this.#attempt(one, {
            settings,
            makeRoom,
            hooks: isReplay ? undefined : this.#observers(one),
          });
        return warm?.run(test, attempt) ?? attempt(test);
      });
      const runAgain: RunAgain = (changes, hooks) =>
        this.#attempt(test, {
          settings: { ...this.settings, ...changes },
          hooks: (script) => [hooks(script)],
          isUnofficial: true,
        });
      return updates?.finish(outcome, runAgain) ?? outcome;
    };
    if (test.series) return this.#series.inTurn(test, test.series, task);
    return this.#scheduler.run(this.runsAlone(test), task);
  }

  /** Starts all the tests, those that run alone last. The promises are in the order given. */
  runAll<T>(tests: readonly TestCase[], start: (test: TestCase) => Promise<T>): Promise<T>[] {
    const started = new Map<TestCase, Promise<T>>();
    for (const alone of [false, true]) {
      for (const test of tests) if (this.runsAlone(test) === alone) started.set(test, start(test));
    }
    return tests.map((test) => started.get(test) as Promise<T>);
  }

  /** Fails the scripts that are running, and those still to come. */
  interrupt(message: string): void {
    this.#interruption ??= message;
    for (const run of this.#active.keys()) run.interrupt(message);
  }

  /** One line on the warm calls of these tests, if they made any. */
  describeWarmth(tests: readonly TestCase[]): string | undefined {
    return this.#features.warm?.describe(tests);
  }

  /** For text that no one script is the source of. */
  hideSecrets(text: string): string {
    const known = [
      new Secrets(this.settings.redact),
      ...Array.from(this.#active.keys(), (run) => run.script.secrets),
    ];
    return known.reduce((hidden, secrets) => secrets.hide(hidden), text);
  }

  /** Waits for the running scripts, then ends the shared processes and removes the folder. */
  close(): Promise<void> {
    this.#closing = this.#closing.then(async () => {
      await this.#series.close();
      await Promise.all(this.#active.values());
      this.#flush();
      const [workspace, endGuard] = [this.#workspace, this.#endGuard];
      this.#workspace = undefined;
      await this.#features.warm?.close();
      await workspace?.close();
      if (workspace) endGuard?.();
      this.params.signal?.removeEventListener('abort', this.#onAbort);
      this.settings.blame.close();
    });
    return this.#closing;
  }

  #observers(test: TestCase): Attempt['hooks'] {
    return (script) => this.observation?.observe(script, test) ?? [];
  }

  async #attempt(test: TestCase, how: Attempt): Promise<Outcome> {
    if (this.params.signal?.aborted) this.#onAbort();
    const early = this.#interruption
      ? undefined
      : await test.series?.open((it) => this.#start(it, {}));
    if (this.#interruption) return notStarted(test, this.#interruption, true);
    if (early) return { ...early, test, result: { ...early.result, name: test.name } };
    return this.#start(test, how);
  }

  async #start(test: TestCase, how: Attempt): Promise<Outcome> {
    const { settings = this.settings, makeRoom, hooks, isUnofficial } = how;
    let run: ScriptRun;
    try {
      const workspace = this.#workspace ?? this.#openWorkspace();
      run = new ScriptRun(
        test,
        settings,
        workspace,
        (it) => isUnofficial || this.late.add(test, it),
      );
      this.#features.equip(run.script, test);
      run.script.hooks.add(...(hooks?.(run.script) ?? []));
    } catch (error) {
      return notStarted(test, error instanceof UsageError ? error.reason : errorMessage(error));
    }
    // Listed before it starts, since its setup hook may abort the run at once.
    const outcome = Promise.resolve().then(() => run.run(makeRoom));
    this.#active.set(run, outcome);
    return outcome.finally(() => this.#active.delete(run));
  }

  #flush(): void {
    for (const test of this.tests.toReversed()) {
      try {
        test.flush?.();
      } catch (error) {
        this.late.add(test, { line: 0, message: `cannot update script: ${errorMessage(error)}` });
      }
    }
  }

  readonly #onAbort = (): void => {
    this.interrupt(`test aborted: ${errorMessage(this.params.signal?.reason)}`);
  };

  /** It is cleaned up however the run ends: by a signal, an abort or the exit of this process. */
  #openWorkspace(): Workspace {
    this.checkFiles();
    const workspace = new Workspace({
      programs: this.observation?.programs ?? this.programs,
      shimPrelude: this.#features.warm?.shimPrelude,
      keepsWork: this.settings.testWork,
      workdirRoot: this.#workdirRoot,
    });
    this.#workspace = workspace;
    const interrupt = (received: NodeJS.Signals): Promise<void> => {
      this.signal = received;
      this.interrupt(`test interrupted by ${received}`);
      return this.close();
    };
    const abandon = (): void => {
      for (const run of this.#active.keys()) run.script.processes.killNow();
      workspace.removeNow();
    };
    const caller = (): string | undefined => {
      const { script, line } = this.settings.blame.callSite ?? {};
      const run = [...this.#active.keys()].find((one) => one.script === script);
      return run && `${run.script.file}:${line}: a command or hook`;
    };
    this.#endGuard = guardExit({ interrupt, abandon, caller }, this.options.resendSignal);
    this.params.signal?.addEventListener('abort', this.#onAbort);
    if (this.options.mayBeKilled) void workspace.local;
    return workspace;
  }
}
