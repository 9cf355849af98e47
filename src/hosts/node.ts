import { executionAsyncResource } from 'node:async_hooks';
import path from 'node:path';
import type { TestContext } from 'node:test';
import { runInThisContext } from 'node:vm';
import type { TestCase } from '../engine/lifecycle/scenario';
import { LONGEST_TIMER_MS } from '../system/clock';
import type { Group } from './group';
import { type Host, tooLate } from './host';

const UPDATE_FLAG = '--test-update-snapshots';

type Add = (name: string, options: object, body: (context: TestContext) => unknown) => unknown;

interface NodeApi {
  readonly describe: Add;
  readonly it: Add;
  after(hook: () => unknown, options: object): void;
}

/** node:test reports the place from which a test was added, which must not be in our code. */
function calledFrom(file: string, add: Add): Add {
  // An absolute name would be listed in coverage reports.
  const filename = path.relative('.', file) || '.';
  return runInThisContext('(add) => (...args) =>\nadd(...args)', { filename, lineOffset: -1 })(add);
}

interface Owner {
  readonly parent?: Owner | null;
  readonly endTime?: unknown;
}

/**
 * In the body of a `describe`, tells whether that is in a test, in a hook or after the end, where
 * failures can go unreported. Only node:test's private records know; without them, it says no.
 */
function isOutOfPlace(): boolean {
  const owner = (executionAsyncResource() as Owner).parent;
  const kind = owner?.constructor.name;
  const isTest = kind === 'Test' && Boolean(owner?.parent);
  return isTest || kind === 'TestHook' || Boolean(owner?.endTime);
}

async function runTest(group: Group, test: TestCase, context: TestContext): Promise<void> {
  const { error, skipped, notes } = await group.run(test);
  for (const note of notes) context.diagnostic(note);
  if (error) throw error;
  if (skipped !== undefined) context.skip(skipped || undefined);
}

export const node: Host = {
  // It needs no runner: `node file.js` is enough.
  isRunning: () => true,
  title: 'node:test',
  wantsUpdate: () => process.execArgv.includes(UPDATE_FLAG),
  register(group) {
    const { describe, it, after }: NodeApi = require('node:test');
    const timeout = LONGEST_TIMER_MS;
    const concurrency = Math.min(group.concurrency, group.tests.length || 1);
    const folder = path.dirname(group.tests[0]?.absolutePath ?? '.');
    let isRefused = false;
    calledFrom(folder, describe)(group.title, { concurrency, timeout }, () => {
      isRefused = isOutOfPlace();
      if (isRefused) return;
      after(() => group.close(), { timeout });
      if (group.placeholder) it(group.placeholder, { skip: true }, () => {});
      for (const test of group.tests) {
        calledFrom(test.absolutePath, it)(test.name, { timeout }, (t) => runTest(group, test, t));
      }
    });
    if (isRefused) throw tooLate(node);
  },
};
