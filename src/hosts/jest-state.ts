// All that we know of Jest's private state. Each function copes with its absence.
import { globals, override } from './host';
import type { Verdict } from './verdict';

interface JestBlock {
  readonly name: string;
  readonly parent?: JestBlock;
  readonly children?: readonly JestTest[];
}

/** Jest's record of a test. */
export interface JestTest extends JestBlock {
  readonly mode?: string;
  readonly errors: readonly unknown[];
}

interface State {
  readonly currentDescribeBlock?: JestBlock;
  readonly hasStarted?: boolean;
  readonly hasFocusedTests?: boolean;
  readonly testNamePattern?: RegExp | null;
}

interface Matchers {
  readonly state?: { readonly snapshotState?: { readonly _updateSnapshot?: string } };
}

export function jestState(): State | undefined {
  const symbols = Object.getOwnPropertySymbols(globalThis);
  const key = symbols.find(({ description }) => description === 'JEST_STATE_SYMBOL');
  return key && (globals[key] as State | undefined);
}

export function updatesSnapshots(): boolean {
  const matchers = globals[Symbol.for('$$jest-matchers-object')] as Matchers | undefined;
  return matchers?.state?.snapshotState?._updateSnapshot === 'all';
}

/** The record of the test that has just been registered. */
export function latestEntry(name: string): JestTest | undefined {
  const entry = jestState()?.currentDescribeBlock?.children?.at(-1);
  return entry?.name === name && Array.isArray(entry.errors) ? entry : undefined;
}

function fullName({ name, parent }: JestBlock): string {
  return parent?.parent ? `${fullName(parent)} ${name}` : name;
}

/** Whether Jest is going to run a test, given `-t` and `.only`. False if that is unknown. */
export function isSelected(entry: JestTest): boolean {
  const { hasFocusedTests, testNamePattern } = jestState() ?? {};
  if (hasFocusedTests === undefined || testNamePattern === undefined) return false;
  if (hasFocusedTests && entry.mode !== 'only') return false;
  return testNamePattern?.test(fullName(entry)) ?? true;
}

/** Has Jest report the script's own time and its skip, for which there is no public way. */
export function reportAs(entry: JestTest, { skipped, durationMs }: Verdict): void {
  const isSkipped = (): boolean => skipped !== undefined && entry.errors.length === 0;
  override(entry, 'status', () => (isSkipped() ? 'skip' : undefined));
  override(entry, 'duration', () => Math.round(durationMs));
}
