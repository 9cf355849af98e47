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
  readonly state?: {
    readonly snapshotState?: {
      readonly _updateSnapshot?: string;
      readonly _counters?: Map<string, number>;
    };
  };
}

const expectState = (): Matchers['state'] =>
  (globals[Symbol.for('$$jest-matchers-object')] as Matchers | undefined)?.state;

export function jestState(): State | undefined {
  const symbols = Object.getOwnPropertySymbols(globalThis);
  const key = symbols.find(({ description }) => description === 'JEST_STATE_SYMBOL');
  return key && (globals[key] as State | undefined);
}

export function updatesSnapshots(): boolean {
  return expectState()?.snapshotState?._updateSnapshot === 'all';
}

/** The script from which the running code was called. */
export interface Caller {
  readonly entry: JestTest;
  /** It is another for each run of the script. */
  readonly script: object;
  fail(error: unknown): void;
}

/** Scripts run ahead of their tests, so `expect` would file their snapshots under another's name. */
export function fileSnapshotsUnder(caller: () => Caller | undefined): void {
  const state = expectState();
  if (!state) return;
  const seen = new WeakSet<object>();
  const name = (): string | undefined => {
    const { entry, script } = caller() ?? {};
    if (!entry || !script) return undefined;
    // A script that runs again takes the same snapshots again.
    if (!seen.has(script)) state.snapshotState?._counters?.delete(fullName(entry));
    seen.add(script);
    return fullName(entry);
  };
  override(state, 'currentTestName', name);
  override(state, 'currentConcurrentTestName', () => caller() && name);
  // A snapshot that differs is not thrown, but noted for whichever test is running.
  override(state, 'suppressedErrors', () => {
    const { fail } = caller() ?? {};
    return fail && Object.assign([], { push: fail });
  });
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
