// Tests that take turns in one work directory, as the fences of a page do in some dialects.
import type { Failure } from '../core/api';
import { type Outcome, withLateFailures } from '../core/outcome';
import type { Scenario, TestCase } from '../core/scenario';
import type { Script } from '../core/script';

export interface StagesParts {
  /** For each stage, the last of its tests in the suite. */
  readonly last: ReadonlyMap<TestCase | undefined, TestCase>;
  /** Runs `task` when there is room for one more test. */
  schedule(test: TestCase, task: () => Promise<void>): Promise<void>;
  attempt(stage: TestCase): Promise<Outcome>;
  /** Hears what went wrong in a stage's clean-up, if its last test's outcome has been handed out. */
  failLate(test: TestCase, ...failures: Failure[]): void;
}

interface OpenStage {
  /** Its script once it is set up, or how it failed or skipped before that. */
  readonly ready: Promise<{ readonly script: Script } | { readonly outcome: Outcome }>;
  latest: TestCase;
  end(): Promise<Outcome | undefined>;
}

/** Sets a stage up for the first of its tests that runs, and cleans it up after the last. */
export class Stages {
  readonly #queues = new Map<TestCase, (() => Promise<void>)[]>();
  readonly #open = new Map<TestCase, OpenStage>();
  readonly #turns = new Set<Promise<unknown>>();

  constructor(private readonly parts: StagesParts) {}

  /** Runs `task` after those of the stage that were asked for earlier. */
  inTurn(
    test: TestCase,
    stage: TestCase,
    task: () => Promise<Outcome | undefined>,
  ): Promise<Outcome | undefined> {
    return new Promise((resolve) => {
      const turn = async (): Promise<void> => {
        const outcome = await task();
        const ended = this.parts.last.get(stage) === test ? await this.#end(stage) : undefined;
        if (ended && !outcome) this.parts.failLate(test, ...ended.result.failures);
        resolve(outcome && ended ? withEnding(outcome, ended) : outcome);
      };
      const queue = this.#queues.get(stage);
      if (queue) queue.push(turn);
      else this.#serve(test, stage, [turn]);
    });
  }

  enter(test: TestCase, stage: TestCase): OpenStage['ready'] {
    const open = this.#open.get(stage) ?? this.#start(test, stage);
    this.#open.set(stage, open);
    open.latest = test;
    return open.ready.then((ready) => {
      if ('script' in ready) return ready;
      const result = { ...ready.outcome.result, name: test.name };
      return { outcome: { ...ready.outcome, test, result } };
    });
  }

  /** Ends those whose last test a runner's filter left out. */
  async close(): Promise<void> {
    await Promise.all(this.#turns);
    for (const [stage, { latest }] of [...this.#open]) {
      const ended = await this.#end(stage);
      if (ended) this.parts.failLate(latest, ...ended.result.failures);
    }
  }

  /** The stage keeps its place for as long as it has tests waiting, so that pages do not interleave. */
  #serve(first: TestCase, stage: TestCase, queue: (() => Promise<void>)[]): void {
    this.#queues.set(stage, queue);
    void this.parts.schedule(first, async () => {
      for (const turn of queue) {
        const running = turn();
        this.#turns.add(running);
        await running;
        this.#turns.delete(running);
      }
      this.#queues.delete(stage);
    });
  }

  async #end(stage: TestCase): Promise<Outcome | undefined> {
    const open = this.#open.get(stage);
    this.#open.delete(stage);
    return open?.end();
  }

  #start(latest: TestCase, stage: TestCase): OpenStage {
    let release: (() => void) | undefined;
    let markReady: (ready: { script: Script }) => void;
    const isSetUp = new Promise<{ script: Script }>((resolve) => {
      markReady = resolve;
    });
    const hold = (script: Script): Promise<void> =>
      new Promise((resolve) => {
        // From here on each test has a time limit of its own.
        script.steps.renewLimit();
        release = resolve;
        markReady({ script });
      });
    const outcome = this.parts.attempt({
      ...stage,
      stage,
      open: () => followedBy(stage.open(), hold),
    });
    return {
      latest,
      ready: Promise.race([isSetUp, outcome.then((early) => ({ outcome: early }))]),
      async end() {
        release?.();
        return release && outcome;
      },
    };
  }
}

function followedBy(scenario: Scenario, hold: (script: Script) => Promise<void>): Scenario {
  return {
    text: scenario.text,
    outline: () => scenario.outline(),
    unpack: (script) => scenario.unpack(script),
    async play(script) {
      await scenario.play(script);
      if (!script.findings.failed) await hold(script);
    },
    save: () => false,
  };
}

/** What went wrong in a stage's clean-up counts against the test that came before it. */
function withEnding(outcome: Outcome, { result: ending, entries }: Outcome): Outcome {
  const { result } = outcome;
  const warnings = [...result.warnings, ...ending.warnings];
  const hints = [...result.hints, ...ending.hints];
  const shown = entries.filter(
    ({ kind }) => ending.status === 'fail' && (kind === 'command' || kind === 'output'),
  );
  return withLateFailures(
    { ...outcome, entries: [...outcome.entries, ...shown], result: { ...result, warnings, hints } },
    ending.failures,
  );
}
