import type { ScriptResult } from '../../engine/api';
import type { TestCase } from '../../engine/lifecycle/scenario';
import type { Outcome } from '../../engine/results/outcome';
import type { Suite } from '../../suite/suite';
import type { Bytes } from '../../text/bytes';

export interface ReportContext {
  readonly suite: Suite;
  write(data: Bytes): void;
  rerunCommand(test: TestCase): string | undefined;
}

export interface Reporter {
  started?(test: TestCase): void;
  /** Called as each script ends. */
  ended?(outcome: Outcome): void;
  /** Called for each script in the scripts' order, as soon as that allows. */
  inOrder?(outcome: Outcome, index: number): void;
  finished?(outcomes: readonly Outcome[], durationMs: number): void;
}

export function count(outcomes: readonly Outcome[], status: ScriptResult['status']): number {
  return outcomes.filter(({ result }) => result.status === status).length;
}

/** The warnings and hints of a result, a line each. */
export function notes({ warnings, hints }: ScriptResult): string {
  const lines = [...warnings.map((it) => `warning: ${it}`), ...hints.map((it) => `hint: ${it}`)];
  return lines.map((line) => `${line}\n`).join('');
}
