import fs from 'node:fs';
import type { TestCase } from '../core/test-case';
import { LONGEST_TIMER_MS } from '../util/clock';
import type { Group } from './group';
import { countAsAssertion, type Expect, type Host, notRunning, tooLate } from './host';
import { printNotes } from './verdict';

interface BunContext {
  skip(note?: string): void;
}

type AddBunTest = (name: string, body: (context: BunContext) => unknown, timeout?: number) => void;

interface BunApi {
  readonly expect: Expect;
  describe(title: string, body: () => void): void;
  afterAll(hook: () => unknown, timeout: number): void;
  readonly test: AddBunTest & Readonly<Record<'concurrent' | 'serial' | 'skip', AddBunTest>>;
}

const UPDATE_FLAGS = ['-u', '--update-snapshots'];

/** Bun keeps its flags out of `process.argv`. */
function commandLine(): string[] {
  try {
    return fs.readFileSync('/proc/self/cmdline', 'utf8').split('\0');
  } catch {
    return [];
  }
}

function loadApi(): BunApi {
  if (!bun.isRunning()) throw notRunning(bun);
  try {
    // `bun test` has this module built in. Unlike those of `bun:test`, its tests can skip as they run.
    return require('vitest');
  } catch {
    throw new Error('testscript: under Bun, run() needs "bun test"; or use "await runScripts()"');
  }
}

async function runTest(
  { expect }: BunApi,
  group: Group,
  test: TestCase,
  context: BunContext,
): Promise<void> {
  const { error, skipped, notes } = await group.run(test);
  printNotes(notes);
  if (error) throw error;
  countAsAssertion(expect);
  if (skipped !== undefined) context.skip(skipped || undefined);
}

function addTests(api: BunApi, group: Group): void {
  api.afterAll(() => group.close(), LONGEST_TIMER_MS);
  if (group.placeholder) api.test.skip(group.placeholder, () => {});
  for (const test of group.tests) {
    const kind = group.runsAlone(test) ? 'serial' : 'concurrent';
    api.test[kind](
      group.nameOf(test),
      (context) => runTest(api, group, test, context),
      LONGEST_TIMER_MS,
    );
  }
}

export const bun: Host = {
  title: 'Bun',
  isRunning: () => process.versions.bun !== undefined,
  updateCommand: process.platform === 'linux' ? 'bun test -u' : undefined,
  wantsUpdate: () => commandLine().some((word) => UPDATE_FLAGS.includes(word)),
  register(group) {
    const api = loadApi();
    try {
      api.describe(group.title, () => addTests(api, group));
    } catch (error) {
      throw /^Error: Cannot call describe\(\)/.test(String(error)) ? tooLate(bun) : error;
    }
  },
};
