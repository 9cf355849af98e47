import type { Failure } from '../../core/api';
import type { ShimPrelude } from '../../core/process/shim-dir';
import type { Script } from '../../core/script';
import type { Outcome, Series, TestCase } from '../../core/test-case';
import { now } from '../../util/clock';
import { shellQuote } from '../../util/shell-quote';
import { shimServerDir, usesShimServer, WarmCalls } from './calls';
import { askForWorker } from './shim/script';
import { describeWarmth, WarmTally } from './tally';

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
    let [isSuperseded, hasEnded] = [false, false];
    script.isSuperseded = () => {
      isSuperseded ||= !hasEnded && (history.isCold || needsColdRun(script, history));
      return isSuperseded;
    };
    hooks.add({
      ready() {
        initialOptions = variables.getenv('NODE_OPTIONS');
      },
      ended() {
        history.isSuperseded = script.isSuperseded();
        hasEnded = true;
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
      outcome = lastWord(await attempt(test, false), outcome);
    history.failed.set(test, outcome.result.status === 'fail');
    return outcome;
  }

  /** The same for the clean-up of a series. */
  async closeSeries(series: Series, attempt: Attempt): Promise<Outcome | undefined> {
    const ending = await series.close();
    if (!ending || !(await this.#startOver(this.#historyOf(series), ending, attempt)))
      return ending;
    const cold = await series.close();
    return cold ? lastWord(cold, ending) : ending;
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

  /** If the run must be repeated, prepares for that. In a series, the earlier tests run again. */
  async #startOver(history: History, warm: Outcome, attempt: Attempt): Promise<boolean> {
    if (!history.isSuperseded || history.isCold || warm.interrupted) return false;
    history.isCold = true;
    history.tally.reruns++;
    await warm.test.series?.close();
    for (const [earlier, hadFailed] of history.failed) {
      history.replaying = earlier;
      const { result, interrupted } = await attempt(earlier, true);
      if (hadFailed || interrupted) continue;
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

function needsColdRun({ findings, steps, settings }: Script, history: History): boolean {
  if (!history.hasWarmCalls && history.tally.calls === 0) return false;
  // With no time for another run, this one's log is the best account of the failure.
  const hasTime = !steps.interrupted && now() < settings.deadline.stopAt;
  return findings.hasUpdate || (findings.failed && hasTime);
}

/** The cold outcome, with a warning if only the warm run failed or had something to store. */
function lastWord(cold: Outcome, { result: warm }: Outcome): Outcome {
  const [failure] = warm.failures;
  const updated = cold.result.updated || warm.updated;
  const result = { ...cold.result, updated, durationMs: cold.result.durationMs + warm.durationMs };
  if (result.status === 'fail' || (!failure && updated)) return { ...cold, result };
  const what = failure ? `failed (${failure.message.split('\n')[0]})` : 'would have been updated';
  const warning = `${result.file}:${failure?.line ?? 0}: only with warm calls, the script ${what}; its run with new processes counts. If this recurs, give the program warm: false`;
  return { ...cold, result: { ...result, warnings: [...result.warnings, warning] } };
}
