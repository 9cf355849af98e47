import type { Failure } from '../../core/api';
import type { ScriptHooks } from '../../core/hooks';
import type { ShimPrelude } from '../../core/process/shim-dir';
import type { Script } from '../../core/script';
import type { Deadline } from '../../core/steps/time-limit';
import type { Outcome, Series, TestCase } from '../../core/test-case';
import { now } from '../../util/clock';
import { isWithin } from '../../util/paths';
import { shellQuote } from '../../util/shell-quote';
import { shimServerDir, usesShimServer, WarmCalls } from './calls';
import { askForWorker } from './shim/script';
import { describeWarmth, WarmTally } from './tally';

/** A timer can fire a little early, so the deadline counts as come by then. */
const DEADLINE_SLACK_MS = 20;

/** Runs a test once. A replay is not shown to the user. */
type Attempt = (test: TestCase, isReplay: boolean) => Promise<Outcome>;

/** What is known of a test, or of a series of tests that build on each other. */
interface History {
  /** That of the test that is running. */
  tally: WarmTally;
  hasWarmCalls: boolean;
  /** It has had to run again, and so makes no more warm calls. */
  isCold: boolean;
  /** The run that ended last must be repeated cold. */
  isSuperseded: boolean;
  /** The tests that have run, and whether each failed. */
  readonly failed: Map<TestCase, boolean>;
  replaying?: TestCase;
  /** It works outside `$WORK`, where a second run finds what the first left behind. */
  worksOutside?: boolean;
}

/**
 * The warm calls of one suite. A warm call can differ from a new process in ways that nobody has
 * thought of, so a test that fails after one, or would update its file, runs again cold.
 */
export class Warm {
  readonly #tallies = new Map<TestCase, WarmTally>();
  readonly #histories = new Map<Series | TestCase, History>();
  #calls: WarmCalls | undefined;

  constructor(
    private readonly concurrency: number,
    private readonly deadline: Deadline,
    private readonly failLate: (test: TestCase, ...failures: Failure[]) => void,
  ) {}

  /** Has the shims of programs that reload ask for a worker, when another program starts them. */
  readonly shimPrelude: ShimPrelude = (program, dir) =>
    usesShimServer(program) ? askForWorker(shellQuote(shimServerDir(dir))) : '';

  equip(script: Script, test: TestCase): void {
    const { hooks, processes, variables, workspace, settings } = script;
    const history = this.#historyOf(test.series ?? test);
    const inner = {
      ...processes.executor,
      isShared: (pid: number) => !!this.#calls?.isWorker(pid),
    };
    processes.executor = inner;
    if (history.replaying === test) script.isSuperseded = () => true;
    // A series may work outside `$WORK`, where a second run would store what the first left behind.
    history.isCold ||= !!test.series && (settings.updateScripts || !!settings.expand);
    if (history.isCold) return;

    let initialOptions = '';
    hooks.add(this.#supersede(script, history), {
      ready() {
        initialOptions = variables.getenv('NODE_OPTIONS');
      },
    });
    processes.executor = {
      ...inner,
      start: (launch, outputs) => {
        this.#calls ??= new WarmCalls(workspace, this.concurrency);
        const hasSameOptions = (launch.env.NODE_OPTIONS ?? '') === initialOptions;
        return this.#calls.start(launch, outputs, { inner, hasSameOptions, tally: history.tally });
      },
    };
  }

  /** Gives the outcome that counts. */
  async run(test: TestCase, attempt: Attempt): Promise<Outcome> {
    const history = this.#historyOf(test.series ?? test);
    history.hasWarmCalls ||= history.tally.calls > 0;
    history.tally = this.#tallies.get(test) ?? new WarmTally();
    this.#tallies.set(test, history.tally);
    history.failed.delete(test);
    let outcome = await attempt(test, false);
    if (await this.#startOver(history, outcome, attempt))
      outcome = this.#lastWord(await attempt(test, false), outcome, history);
    history.failed.set(test, outcome.result.status === 'fail');
    return outcome;
  }

  /** The same for the clean-up of a series. */
  async closeSeries(series: Series, attempt: Attempt): Promise<Outcome | undefined> {
    const ending = await series.close();
    const history = this.#historyOf(series);
    if (!ending || !(await this.#startOver(history, ending, attempt))) return ending;
    const cold = await series.close();
    return cold ? this.#lastWord(cold, ending, history) : ending;
  }

  /** One line on the calls of these tests. Undefined if they called no warm program. */
  describe(tests: readonly TestCase[]): string | undefined {
    return describeWarmth(tests.map((test) => this.#tallies.get(test)));
  }

  async close(): Promise<void> {
    const calls = this.#calls;
    this.#calls = undefined;
    await calls?.close();
  }

  get #isPastDeadline(): boolean {
    return now() + DEADLINE_SLACK_MS >= this.deadline.stopAt;
  }

  /** Tells a script that may make warm calls when its run has ceased to count. */
  #supersede(script: Script, history: History): ScriptHooks {
    const { findings, steps, files, workDir } = script;
    const hasWarmCalls = (): boolean => history.hasWarmCalls || history.tally.calls > 0;
    // With no time for another run, this one's log is the best account of a failure.
    const needsColdRun = (): boolean =>
      (findings.failed || findings.hasUpdate) &&
      hasWarmCalls() &&
      !steps.interrupted &&
      !this.#isPastDeadline;
    let [isSuperseded, hasEnded] = [false, false];
    script.isSuperseded = () => {
      isSuperseded ||= !hasEnded && (history.isCold || needsColdRun());
      return isSuperseded;
    };
    return {
      updating() {
        if (hasWarmCalls())
          throw new Error('it made warm calls, and no time is left to run it cold');
      },
      ended() {
        history.isSuperseded = script.isSuperseded();
        history.worksOutside ||= !isWithin(workDir, files.cwd);
        hasEnded = true;
        if (findings.failed && hasWarmCalls() && !steps.interrupted)
          findings.hints.add('a program ran warm here; to rule that out, run again with -cold');
      },
    };
  }

  /** The cold outcome, with a warning if only the warm run failed or had something to store. */
  #lastWord(cold: Outcome, { result: warm }: Outcome, { worksOutside }: History): Outcome {
    const [failure] = warm.failures;
    const [line, cause] = [failure?.line ?? 0, failure?.message.split('\n')[0]];
    const { status, file } = cold.result;
    const updated = cold.result.updated || warm.updated;
    const [warnings, hints] = [[...cold.result.warnings], [...cold.result.hints]];
    if (status === 'fail' && failure && this.#isPastDeadline) {
      hints.push(
        `this was a second run; the first made warm calls, and ended at line ${line}: ${cause}`,
      );
    } else if (status !== 'fail' && (failure || !updated)) {
      const what = failure ? `failed (${cause})` : 'would have been updated';
      const advice = worksOutside
        ? 'It works outside $WORK, so that run may have found what the first left; check it with -cold'
        : 'If this recurs, give the program warm: false';
      warnings.push(
        `${file}:${line}: only with warm calls, the script ${what}; its run with new processes counts. ${advice}`,
      );
    }
    // One that never began has no duration.
    const durationMs = cold.result.durationMs && cold.result.durationMs + warm.durationMs;
    return { ...cold, result: { ...cold.result, updated, warnings, hints, durationMs } };
  }

  /** If the run must be repeated, prepares for that. In a series, the earlier tests run again. */
  async #startOver(history: History, warm: Outcome, attempt: Attempt): Promise<boolean> {
    if (!history.isSuperseded || history.isCold) return false;
    history.isCold = true;
    history.tally.reruns++;
    await warm.test.series?.close();
    for (const [earlier, hadFailed] of history.failed) {
      history.replaying = earlier;
      const { result, interrupted } = await attempt(earlier, true);
      if (hadFailed || interrupted || history.worksOutside) continue;
      for (const { line, message } of result.failures)
        this.failLate(earlier, {
          line,
          message: `passed with warm calls, but not cold: ${message}`,
        });
    }
    history.replaying = undefined;
    return true;
  }

  #historyOf(key: Series | TestCase): History {
    const history = this.#histories.get(key) ?? {
      tally: new WarmTally(),
      hasWarmCalls: false,
      isCold: false,
      isSuperseded: false,
      failed: new Map(),
    };
    this.#histories.set(key, history);
    return history;
  }
}
