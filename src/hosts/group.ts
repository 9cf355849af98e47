import type { Outcome, TestCase } from '../core/test-case';
import { withUpdateHint } from '../suite/outcomes';
import type { Params } from '../suite/params';
import { asList, toPath } from '../suite/paths';
import { title } from '../suite/report/text';
import { Suite } from '../suite/suite';
import { throwUncaught, toError, toVerdict, type Verdict } from './verdict';

function titleOf({ name, dir, files }: Params): string {
  const included = asList(files ?? [])
    .map(toPath)
    .filter((entry) => !entry.startsWith('!'));
  return title(name ?? (included.join(', ') || toPath(dir ?? 'testdata')));
}

/** The scripts of one `run` call, as an adapter sees them. */
export class Group {
  readonly title: string;
  /** Those that run alone come last, so that the others need not stop for them. */
  readonly tests: readonly TestCase[];
  /** The name of a skipped test to register in an empty shard: runners fail a file with none. */
  readonly placeholder: string | undefined;
  #ahead: Map<TestCase, Promise<Outcome | undefined>> | undefined;
  /** Set from the first script's start until the group is closed. */
  #stopCatching: (() => void) | undefined;
  readonly suite: Suite;

  constructor(
    given: Params,
    options: { readonly fallbacks: readonly string[] },
    private readonly howToUpdate: string,
  ) {
    const onLateFailure = (): void => {
      if (!this.#stopCatching) throwUncaught(toError(this.suite.late.takeNews()));
    };
    this.suite = new Suite(given, {
      ...options,
      resendSignal: 'always',
      mayBeKilled: true,
      onLateFailure,
    });
    const { params, tests, runsAlone } = this.suite;
    this.title = titleOf(params);
    this.tests = [...tests.filter((test) => !runsAlone(test)), ...tests.filter(runsAlone)];
    this.placeholder = tests.length === 0 ? `no scripts in shard ${params.shard}` : undefined;
  }

  get concurrency(): number {
    return this.suite.concurrency;
  }

  nameOf(test: TestCase): string {
    return title(test.name);
  }

  runsAlone(test: TestCase): boolean {
    return this.concurrency === 1 || this.suite.runsAlone(test);
  }

  /**
   * Runs a script. A runner that takes tests one by one can say which it has `selected`:
   * they all start now, and their own calls collect the results.
   */
  async run(test: TestCase, selected?: () => readonly TestCase[]): Promise<Verdict> {
    this.#stopCatching ??= this.suite.late.catchOwn();
    if (selected && !this.#ahead && !this.runsAlone(test)) this.#startAhead(selected());
    const started = this.#ahead?.get(test);
    // A runner's own retry must run the script again.
    this.#ahead?.delete(test);
    const outcome = this.suite.late.claim((await started) ?? (await this.suite.run(test)));
    return toVerdict(withUpdateHint(outcome, this.howToUpdate), this.suite);
  }

  /**
   * Drops the scripts that a runner which gave up early will not ask for, and cleans up.
   * Rejects if a script has failed since the runner was told of it.
   */
  async close(): Promise<void> {
    const unclaimed = [...(this.#ahead?.values() ?? [])];
    this.#ahead = undefined;
    await Promise.all(unclaimed);
    await this.suite.close();
    this.#stopCatching?.();
    this.#stopCatching = undefined;
    const news = this.suite.late.takeNews();
    if (news.length > 0) throw toError(news);
  }

  #startAhead(tests: readonly TestCase[]): void {
    const ahead = new Map<TestCase, Promise<Outcome | undefined>>();
    this.#ahead = ahead;
    const isWanted = (): boolean => this.#ahead === ahead;
    for (const test of tests) {
      if (!this.runsAlone(test)) ahead.set(test, this.suite.run(test, isWanted));
    }
  }
}
