import { executionAsyncResource } from 'node:async_hooks';
import path from 'node:path';
import type { TestContext } from 'node:test';
import { runInThisContext } from 'node:vm';
import type { TestCase } from '../core/test-case';
import { oneLine } from '../suite/report/text';
import { LONGEST_TIMER_MS } from '../util/clock';
import type { Group } from './group';
import { type Host, tooLate } from './host';
import { throwUncaught } from './verdict';

const UPDATE_FLAG = '--test-update-snapshots';
const MAJOR = Number.parseInt(process.versions.node, 10);

type Add = (name: string, options: object, body: (context: TestContext) => unknown) => unknown;

interface NodeApi {
  readonly describe: Add;
  readonly it: Add;
  after(hook: () => unknown, options: object): void;
}

/** node:test reports the place from which a test was added, which must not be in our code. */
function calledFrom(file: string, add: Add): Add {
  // An absolute name would be listed in coverage reports.
  const filename = oneLine(path.relative('.', file)) || '.';
  return runInThisContext('(add) => (...args) =>\nadd(...args)', { filename, lineOffset: -1 })(add);
}

interface NodeTest {
  readonly parent?: NodeTest | null;
  readonly endTime?: unknown;
}

/** In the body of a `describe`, node:test's private record of what holds it. */
const enclosingTest = (): NodeTest | null | undefined =>
  (executionAsyncResource() as NodeTest).parent;

/** In a test, in a hook or after the end, the failures of new tests can go unreported. */
function isOutOfPlace(enclosing = enclosingTest()): boolean {
  const kind = enclosing?.constructor.name;
  const isTest = kind === 'Test' && Boolean(enclosing?.parent);
  return isTest || kind === 'TestHook' || Boolean(enclosing?.endTime);
}

/** Before Node 22, `--test-only` wants `only` on each test, even inside a `describe.only`. */
function needsOnlyOnEach(): boolean {
  const flags = [...process.execArgv, ...(process.env.NODE_OPTIONS ?? '').split(' ')];
  return MAJOR < 22 && flags.includes('--test-only');
}

async function runTest(group: Group, test: TestCase, context: TestContext): Promise<void> {
  const { error, skipped, notes } = await group.run(test);
  for (const note of notes) context.diagnostic(note);
  if (error) throw error;
  if (skipped !== undefined) context.skip(skipped || undefined);
}

function close(group: Group): Promise<void> {
  if (process.env.WATCH_REPORT_DEPENDENCIES && process.connected) {
    (require('./reruns/node-watch') as typeof import('./reruns/node-watch')).reportInputs(
      group.suite,
    );
  }
  const closed = group.close();
  // Node 22 exits with 0 when only a hook has failed, but not after an uncaught error.
  return MAJOR === 20 || MAJOR >= 24 ? closed : closed.catch(throwUncaught);
}

/**
 * Scripts that run alone get a `describe` of their own. In one that runs tests at once, their
 * `beforeEach` hooks would be called while they were still waiting for the others.
 */
function partsOf(group: Group): { tests: TestCase[]; concurrency: number }[] {
  const together = group.tests.filter((test) => !group.runsAlone(test));
  const alone = { tests: group.tests.slice(together.length), concurrency: 1 };
  if (together.length === 0) return [alone];
  const first = { tests: together, concurrency: Math.min(group.concurrency, together.length) };
  return alone.tests.length > 0 ? [first, alone] : [first];
}

export const node: Host = {
  // It needs no runner: `node file.js` is enough.
  isRunning: () => true,
  title: 'node:test',
  updateCommand: MAJOR >= 22 ? `node --test ${UPDATE_FLAG}` : undefined,
  wantsUpdate: () => process.execArgv.includes(UPDATE_FLAG),
  register(group) {
    const { describe, it, after }: NodeApi = require('node:test');
    const timeout = LONGEST_TIMER_MS;
    const folder = path.dirname(group.tests[0]?.absolutePath ?? '.');
    // Not `false`, which later versions take for "leave this out".
    const marksOnly = needsOnlyOnEach() || undefined;
    let isRefused = false;
    let running = 0;
    const body = (test: TestCase) => (context: TestContext) => {
      running++;
      return runTest(group, test, context).finally(() => running--);
    };
    for (const { tests, concurrency } of partsOf(group)) {
      calledFrom(folder, describe)(group.title, { concurrency, timeout, only: marksOnly }, () => {
        isRefused = isOutOfPlace();
        if (isRefused) return;
        // A filter may leave out either part, and an enclosing block may run both at once.
        after(() => running === 0 && close(group), { timeout });
        // Under that flag, the body of an enclosing block is called only if it is selected.
        const only = marksOnly && enclosingTest()?.parent !== null;
        if (group.placeholder) it(group.placeholder, { skip: true }, () => {});
        for (const test of tests) {
          calledFrom(test.absolutePath, it)(group.nameOf(test), { timeout, only }, body(test));
        }
      });
      if (isRefused) throw tooLate(node);
    }
  },
};
