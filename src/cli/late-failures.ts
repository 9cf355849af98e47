import type { Failure } from '../core/api';
import type { Outcome } from '../core/outcome';
import type { TestCase } from '../core/scenario';
import { isVerdict } from '../core/steps/blame';
import { onlyFailures } from '../suite/report/late';
import type { Suite } from '../suite/suite';
import { errorMessage, errorStack } from '../util/errors';

const OUTSIDE = 'outside any script';

/** Stands in the report for errors that no script can be blamed for. */
const NO_SCRIPT: TestCase = {
  name: OUTSIDE,
  file: 'testscript',
  absolutePath: '',
  open() {
    throw new Error(`nothing can run ${OUTSIDE}`);
  },
};

/** The failures that a script's first outcome could not tell of. */
export class LateFailures {
  readonly #outside: Failure[] = [];
  readonly #told = new Map([[NO_SCRIPT, 0]]);

  constructor(private readonly suite: Pick<Suite, 'late' | 'blame' | 'hideSecrets'>) {}

  get exist(): boolean {
    return this.#outside.length > 0 || this.suite.late.byTest.size > 0;
  }

  /** Takes the process's uncaught errors and rejections, until the result is called. */
  listen(): () => void {
    const take = (thrown: unknown): void => {
      // One that passes through an async `finally` comes after the engine has stopped watching.
      if (isVerdict(thrown) || this.suite.blame(thrown)) return;
      const text = this.suite.hideSecrets(errorStack(thrown) ?? errorMessage(thrown));
      const message = `uncaught error ${OUTSIDE}: ${text}`;
      // A timer may throw the same again and again.
      if (!this.#outside.some((it) => it.message === message)) {
        this.#outside.push({ line: 0, message });
      }
    };
    process.on('uncaughtException', take).on('unhandledRejection', take);
    return () => process.off('uncaughtException', take).off('unhandledRejection', take);
  }

  /** From now on a script's late failures are news: they must not come before its own report. */
  noteEnd(test: TestCase): void {
    this.#told.set(test, 0);
  }

  /** The failures that have come since the last call, by script. */
  takeNews(): Outcome[] {
    const news: Outcome[] = [];
    for (const [test, failures] of new Map(this.suite.late.byTest).set(NO_SCRIPT, this.#outside)) {
      const told = this.#told.get(test) ?? failures.length;
      if (told === failures.length) continue;
      news.push(onlyFailures(test, failures.slice(told)));
      this.#told.set(test, failures.length);
    }
    return news;
  }

  /** The scripts' outcomes as they stand now, and one for any errors outside them. */
  addTo(outcomes: readonly Outcome[]): Outcome[] {
    const latest = outcomes.map((outcome) => this.suite.late.addTo(outcome));
    return this.#outside.length > 0 ? [...latest, onlyFailures(NO_SCRIPT, this.#outside)] : latest;
  }
}
