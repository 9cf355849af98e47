import type { Scenario } from '../../core/scenario';
import type { Script } from '../../core/script';
import type { Outcome, Series, TestCase } from '../../core/test-case';

/**
 * What the fences of a page share while each is a test, as in tryscript and mdspec. It is a script
 * that gets the work directory, the `setup` hook and the processes, and is held open until the last
 * fence has run.
 */
export class Stage implements Series {
  #ready: Promise<Outcome | undefined> | undefined;
  #host: Script | undefined;
  #end: (() => Promise<Outcome>) | undefined;

  constructor(private readonly test: TestCase) {}

  open(run: (test: TestCase) => Promise<Outcome>): Promise<Outcome | undefined> {
    this.#ready ??= new Promise((resolve) => {
      const hold = (script: Script): Promise<void> =>
        new Promise((release) => {
          // From here on each fence has a time limit of its own.
          script.steps.renewLimit();
          this.#host = script;
          this.#end = () => {
            release();
            return outcome;
          };
          resolve(undefined);
        });
      const outcome = run({ ...this.test, series: this, open: () => held(this.test.open(), hold) });
      void outcome.then(resolve);
    });
    return this.#ready;
  }

  async close(): Promise<Outcome | undefined> {
    const end = this.#end;
    [this.#ready, this.#host, this.#end] = [undefined, undefined, undefined];
    return end?.();
  }

  /** Gives a fence the directory and the variables of the stage, if that is open. */
  admit(fence: Scenario): Scenario {
    const host = this.#host;
    if (!host) return fence;
    return {
      ...fence,
      workDir: host.workDir,
      setUp(script) {
        for (const [name, value] of host.variables.entries()) script.variables.set(name, value);
        script.ts.chdir(host.files.cwd);
        return fence.unpack(script);
      },
    };
  }
}

function held(scenario: Scenario, hold: (script: Script) => Promise<void>): Scenario {
  return {
    text: scenario.text,
    outline: () => scenario.outline(),
    unpack: (script) => scenario.unpack(script),
    async play(script) {
      await scenario.play(script);
      if (!script.findings.failed) await hold(script);
    },
  };
}
