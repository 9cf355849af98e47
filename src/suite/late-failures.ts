// A project's timer or promise can fail a script after its outcome has been handed out.

import type { Failure } from '../core/api';
import { type Blame, isVerdict } from '../core/steps/blame';
import type { Outcome, TestCase } from '../core/test-case';
import { errorMessage, errorStack } from '../util/errors';
import { realGlobal } from '../util/host';
import { blankOutcome, withFailures } from './outcomes';

const OUTSIDE = 'outside any script';

/** Stands in a report for errors that no script can be blamed for. */
const NO_SCRIPT: TestCase = {
  name: OUTSIDE,
  file: 'testscript',
  absolutePath: '',
  open() {
    throw new Error(`nothing can run ${OUTSIDE}`);
  },
};

/** Traces uncaught errors to their scripts, and keeps each late failure until it is reported. */
export class LateFailures {
  readonly #all = new Map<TestCase, Failure[]>();
  readonly #unreported = new Map<TestCase, Failure[]>();

  constructor(
    private readonly blame: Blame,
    private readonly onAdded?: () => void,
  ) {}

  get exist(): boolean {
    return this.#all.size > 0;
  }

  readonly add = (test: TestCase, ...failures: Failure[]): void => {
    if (failures.length === 0) return;
    for (const byTest of [this.#all, this.#unreported])
      byTest.set(test, [...(byTest.get(test) ?? []), ...failures]);
    this.onAdded?.();
  };

  /** An outcome that is about to be reported, with the failures that have come since its end. */
  claim(outcome: Outcome): Outcome {
    const failures = this.#unreported.get(outcome.test) ?? [];
    this.#unreported.delete(outcome.test);
    return withFailures(outcome, failures);
  }

  /** The failures that are not yet reported, but for those of scripts whose own report is to come. */
  takeNews(isPending?: (test: TestCase) => boolean): Outcome[] {
    const tests = [...this.#unreported.keys()].filter((test) => !isPending?.(test));
    return tests.map((test) => this.claim(blankOutcome(test)));
  }

  /** The outcomes with all of their late failures, and one more for any errors outside them. */
  addTo(outcomes: readonly Outcome[]): Outcome[] {
    const outside = this.#all.has(NO_SCRIPT) ? [blankOutcome(NO_SCRIPT)] : [];
    return [...outcomes, ...outside].map((it) => withFailures(it, this.#all.get(it.test) ?? []));
  }

  /** For a process of our own: takes all uncaught errors. Returns the function that ends that. */
  catchAll(hideSecrets: (text: string) => string): () => void {
    const take = (thrown: unknown): void => {
      if (this.#failItsScript(thrown)) return;
      const text = hideSecrets(errorStack(thrown) ?? errorMessage(thrown));
      const message = `uncaught error ${OUTSIDE}: ${text}`;
      // A timer may throw the same again and again.
      if (this.#all.get(NO_SCRIPT)?.some((known) => known.message === message)) return;
      this.add(NO_SCRIPT, { line: 0, message });
    };
    process.on('uncaughtException', take).on('unhandledRejection', take);
    return () => process.off('uncaughtException', take).off('unhandledRejection', take);
  }

  /**
   * For another's process: takes only the errors of our scripts, which would otherwise end it, or
   * be blamed on whichever test its runner is waiting for. Returns the function that ends that.
   */
  catchOwn(): () => void {
    const real = realGlobal('process');
    const onError = (error: unknown): void => {
      // Whoever captures errors, as the core does its own verdicts, decides.
      if (real.hasUncaughtExceptionCaptureCallback?.() || !this.#failItsScript(error)) return;
      try {
        // Node calls this next, in place of the runner's listeners.
        real.setUncaughtExceptionCaptureCallback(() =>
          real.setUncaughtExceptionCaptureCallback(null),
        );
      } catch {
        // The runtime lacks it, and so the runner reports the error as well.
      }
    };
    // A rejection cannot be kept from the runner, but the right script can fail too.
    const onRejection = (reason: unknown): void => void this.#failItsScript(reason);
    // Any number of suites may run at once, which is no leak to warn of.
    const allow = (more: number): void => {
      if (real.getMaxListeners() > 0)
        real.setMaxListeners(Math.max(real.getMaxListeners() + more, 1));
    };
    allow(1);
    real.on('uncaughtExceptionMonitor', onError);
    // With no listener, Node makes an uncaught error of it. Ours must not be what prevents that.
    if (real.listenerCount('unhandledRejection') > 0) real.on('unhandledRejection', onRejection);
    return () => {
      real.off('uncaughtExceptionMonitor', onError).off('unhandledRejection', onRejection);
      allow(-1);
    };
  }

  /** Fails the script whose command or hook led to an uncaught error. False if none did. */
  #failItsScript(thrown: unknown): boolean {
    // `ts.fatal` and `ts.skip` have had their effect. An async `finally` can still let them out.
    if (isVerdict(thrown)) return true;
    const { callSite } = this.blame;
    callSite?.fail(thrown);
    return callSite !== undefined;
  }
}
