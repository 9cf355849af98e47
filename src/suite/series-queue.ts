import type { Failure } from '../core/api';
import type { Outcome, Series, TestCase } from '../core/test-case';
import { withFailures } from './outcomes';

interface SuiteParts {
  /** Runs `task` when there is room for one more test. */
  schedule(test: TestCase, task: () => Promise<void>): Promise<void>;
  close(series: Series): Promise<Outcome | undefined>;
  /** Hears what went wrong in a clean-up, if the last test's outcome has been handed out. */
  failLate(test: TestCase, ...failures: Failure[]): void;
}

/** Runs the tests of each series in turn, and closes it after the last. */
export class SeriesQueue {
  readonly #last: ReadonlyMap<Series | undefined, TestCase>;
  readonly #waiting = new Map<Series, (() => Promise<void>)[]>();
  /** Those that are open, with the test that ran last. */
  readonly #open = new Map<Series, TestCase>();
  readonly #running = new Set<Promise<unknown>>();

  constructor(
    tests: readonly TestCase[],
    private readonly parts: SuiteParts,
  ) {
    this.#last = new Map(tests.map((test) => [test.series, test]));
  }

  /** Runs `task` after those of the series that were asked for earlier. */
  inTurn(
    test: TestCase,
    series: Series,
    task: () => Promise<Outcome | undefined>,
  ): Promise<Outcome | undefined> {
    return new Promise((resolve) => {
      const turn = async (): Promise<void> => {
        const outcome = await task();
        if (outcome) this.#open.set(series, test);
        const ending = this.#last.get(series) === test ? await this.#close(series) : undefined;
        if (ending && !outcome) this.parts.failLate(test, ...ending.result.failures);
        resolve(outcome && ending ? withEnding(outcome, ending) : outcome);
      };
      const queue = this.#waiting.get(series);
      if (queue) queue.push(turn);
      else this.#serve(test, series, [turn]);
    });
  }

  /** Closes those whose last test a runner's filter left out. */
  async close(): Promise<void> {
    await Promise.all(this.#running);
    for (const [series, latest] of [...this.#open]) {
      const ending = await this.#close(series);
      if (ending) this.parts.failLate(latest, ...ending.result.failures);
    }
  }

  /** A series keeps its place for as long as it has tests waiting, so that two do not interleave. */
  #serve(first: TestCase, series: Series, queue: (() => Promise<void>)[]): void {
    this.#waiting.set(series, queue);
    void this.parts.schedule(first, async () => {
      for (const turn of queue) {
        const running = turn();
        this.#running.add(running);
        await running;
        this.#running.delete(running);
      }
      this.#waiting.delete(series);
    });
  }

  #close(series: Series): Promise<Outcome | undefined> {
    this.#open.delete(series);
    return this.parts.close(series);
  }
}

/** What went wrong in the clean-up of a series counts against the test that came before it. */
function withEnding(outcome: Outcome, { result: ending, entries }: Outcome): Outcome {
  const { result } = outcome;
  const warnings = [...result.warnings, ...ending.warnings];
  const hints = [...result.hints, ...ending.hints];
  const shown = entries.filter(
    ({ kind }) => ending.status === 'fail' && (kind === 'command' || kind === 'output'),
  );
  return withFailures(
    { ...outcome, entries: [...outcome.entries, ...shown], result: { ...result, warnings, hints } },
    ending.failures,
  );
}
