import type { TestCase } from '../core/test-case';
import { place } from '../suite/report/text';
import { LONGEST_TIMER_MS } from '../util/clock';
import type { Group } from './group';
import { countAsAssertion, type Expect, type Host, notRunning, tooLate } from './host';
import {
  fileSnapshotsUnder,
  isSelected,
  type JestTest,
  jestState,
  latestEntry,
  reportAs,
  updatesSnapshots,
} from './jest-state';
import { printNotes } from './verdict';

type AddJestTest = (name: string, body: () => unknown, timeout?: number) => void;

interface JestApi {
  readonly expect: Expect;
  describe(title: string, body: () => void): void;
  afterAll(hook: () => unknown, timeout: number): void;
  readonly test: AddJestTest & { readonly skip: AddJestTest };
}

function loadApi(): JestApi {
  try {
    // Jest provides this module itself, so it need not be installed, nor the globals injected.
    return require('@jest/globals');
  } catch {
    throw notRunning(jest);
  }
}

// Not test.concurrent: it stops at maxConcurrency, and Jest 29 starts it before beforeAll.
function addTests(api: JestApi, group: Group): void {
  const entries = new Map<TestCase, JestTest>();
  const selected = (): TestCase[] =>
    [...entries].filter(([, entry]) => isSelected(entry)).map(([test]) => test);
  const byName = new Map<unknown, JestTest>();
  fileSnapshotsUnder(() => {
    const { script, fail } = group.suite.settings.blame.callSite ?? {};
    const entry = script && byName.get(script.name);
    return entry && fail && { entry, script, fail };
  });
  for (const test of group.tests) {
    const body = async (): Promise<void> => {
      const verdict = await group.run(test, selected);
      printNotes(verdict.notes);
      if (entry) reportAs(entry, verdict);
      else if (verdict.skipped !== undefined) {
        printNotes([`${place(test.file)} was skipped, which this Jest can only count as a pass`]);
      }
      countAsAssertion(api.expect);
      if (verdict.error) throw verdict.error;
    };
    api.test(group.nameOf(test), body, LONGEST_TIMER_MS);
    const entry = latestEntry(group.nameOf(test));
    if (entry) entries.set(test, entry);
    if (entry) byName.set(test.name, entry);
  }
}

export const jest: Host = {
  title: 'Jest',
  isRunning: () => jestState() !== undefined,
  updateCommand: 'jest -u',
  wantsUpdate: updatesSnapshots,
  register(group) {
    const api = loadApi();
    if (jestState()?.hasStarted) throw tooLate(jest);
    api.describe(group.title, () => {
      api.afterAll(() => group.close(), LONGEST_TIMER_MS);
      if (group.placeholder) api.test.skip(group.placeholder, () => {});
      addTests(api, group);
    });
  },
};
