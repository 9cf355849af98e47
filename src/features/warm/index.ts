import { Fault } from '../../core/errors';
import type { Child } from '../../core/process/child';
import type { ShimPrelude } from '../../core/process/shim-dir';
import type { Script } from '../../core/script';
import type { Series, TestCase } from '../../core/test-case';
import { shellQuote } from '../../util/shell-quote';
import { shimServerDir, usesShimServer, WarmCalls } from './calls';
import { NO_MAIN } from './protocol';
import { askForWorker } from './shim/script';
import { describeWarmth, WarmTally } from './tally';

/** The warm calls of one suite. It is loaded only if some program is warm. */
export class Warm {
  readonly #tallies = new Map<TestCase, WarmTally>();
  /** For each series, the tally of the test that is running on it. */
  readonly #current = new Map<Series | TestCase, WarmTally>();
  #calls: WarmCalls | undefined;

  constructor(
    private readonly concurrency: number,
    private readonly isCold: boolean,
  ) {}

  /** Has the shims of programs that reload ask for a worker, when another program starts them. */
  readonly shimPrelude: ShimPrelude = (program, dir) =>
    !this.isCold && usesShimServer(program) ? askForWorker(shellQuote(shimServerDir(dir))) : '';

  equip(script: Script, test: TestCase): void {
    const { hooks, processes, variables, workspace, settings } = script;
    hooks.add({ programEnded: requireMain });
    if (this.isCold || settings.container !== undefined) return;
    const tally = new WarmTally();
    this.#tallies.set(test, tally);
    this.#current.set(test.series ?? test, tally);
    let initialOptions = '';
    hooks.add({
      ready() {
        initialOptions = variables.getenv('NODE_OPTIONS');
      },
    });
    const inner = processes.executor;
    processes.executor = {
      ...inner,
      isShared: (pid) => this.#calls?.isWorker(pid) ?? false,
      start: (launch, outputs) => {
        this.#calls ??= new WarmCalls(workspace, this.concurrency);
        const hasSameOptions = (launch.env.NODE_OPTIONS ?? '') === initialOptions;
        const caller = {
          inner,
          hasSameOptions,
          tally: this.#current.get(test.series ?? test) ?? tally,
        };
        return this.#calls.start(launch, outputs, caller);
      },
    };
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
}

function requireMain({ exit, stderr }: Child, program: string): void {
  if (exit?.code !== NO_MAIN.status || !stderr.bytes().includes(NO_MAIN.message)) return;
  throw new Fault(
    `${program} is declared warm, but its module exports no main function; with warm: 'reload' it needs none`,
  );
}
