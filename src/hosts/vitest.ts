import type { TestCase } from '../core/test-case';
import { LONGEST_TIMER_MS } from '../util/clock';
import type { Group } from './group';
import {
  countAsAssertion,
  type Expect,
  globals,
  type Host,
  notRunning,
  override,
  tooLate,
} from './host';
import { printNotes } from './verdict';

interface Task {
  readonly name: string;
  readonly mode: string;
  readonly result?: object;
  readonly suite?: { readonly tasks: readonly Task[] };
}

interface VitestContext {
  readonly task: Task;
  readonly expect: Expect;
  skip(note?: string): void;
}

interface Options {
  readonly concurrent?: boolean;
  readonly sequential?: boolean;
  readonly skip?: boolean;
  readonly timeout?: number;
}

interface VitestApi {
  describe(title: string, options: Options, body: () => void): void;
  test(name: string, options: Options, body: (context: VitestContext) => unknown): void;
  afterAll(hook: () => unknown, timeout: number): void;
}

interface WorkerState {
  readonly current?: Task;
  readonly config?: { readonly snapshotOptions?: { readonly updateSnapshot?: string } };
}

// Overrides the enclosing block and the configuration, which could break `serial`.
const IN_TURN: Options = { concurrent: false, sequential: true };

const worker = (): WorkerState | undefined => globals.__vitest_worker__ as WorkerState | undefined;

function loadApi(): VitestApi {
  // `require('vitest')` throws, and `import()` would be too late.
  const api = globals.__vitest_index__ ?? (globals.vitest && globals);
  if (api) return api as VitestApi;
  if (!worker()) throw notRunning(vitest);
  throw new Error('testscript: this version of Vitest needs "globals: true" in its configuration');
}

function selectedBeside({ suite }: Task, group: Group): TestCase[] {
  const names = new Set(suite?.tasks.filter(({ mode }) => mode === 'run').map(({ name }) => name));
  return group.tests.filter((test) => names.has(group.nameOf(test)));
}

/** Vitest files a snapshot under the running test, and drops what was filed before that began. */
function takesSnapshots({ suite: { params } }: Group): boolean {
  const code = Object.values(params.cmds ?? {}).map((one) =>
    typeof one === 'function' ? one : one.run,
  );
  return [...code, params.setup].some((one) => /snapshot/i.test(String(one)));
}

// Not test.concurrent, which stops at maxConcurrency.
async function runTest(group: Group, test: TestCase, context: VitestContext): Promise<void> {
  const { task } = context;
  const selected = takesSnapshots(group) ? undefined : () => selectedBeside(task, group);
  const verdict = await group.run(test, selected);
  printNotes(verdict.notes);
  if (task.result) override(task.result, 'duration', () => verdict.durationMs);
  if (verdict.error) throw verdict.error;
  countAsAssertion(context.expect);
  if (verdict.skipped !== undefined) context.skip(verdict.skipped || undefined);
}

export const vitest: Host = {
  title: 'Vitest',
  isRunning: () => worker() !== undefined,
  updateCommand: 'vitest -u',
  wantsUpdate: () => worker()?.config?.snapshotOptions?.updateSnapshot === 'all',
  register(group) {
    const api = loadApi();
    // A file has no result while it is collected. Vitest ignores tests that come later.
    if (worker()?.current?.result) throw tooLate(vitest);
    api.describe(group.title, IN_TURN, () => {
      api.afterAll(() => group.close(), LONGEST_TIMER_MS);
      if (group.placeholder) api.test(group.placeholder, { skip: true }, () => {});
      const options = { ...IN_TURN, timeout: LONGEST_TIMER_MS };
      for (const test of group.tests) {
        api.test(group.nameOf(test), options, (context) => runTest(group, test, context));
      }
    });
  },
};
