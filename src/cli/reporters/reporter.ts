import type { ScriptResult } from '../../core/api';
import type { Outcome, TestCase } from '../../core/test-case';
import type { Suite } from '../../suite/suite';
import type { Bytes } from '../../util/bytes';

export interface ReportContext {
  readonly suite: Suite;
  /** Each log has already been shown, as it came. */
  readonly logIsShown?: boolean;
  /** Something else writes to the terminal while a script runs. */
  readonly sharesTerminal?: boolean;
  /** The report goes to a file, and another one to standard output. */
  readonly isForFile?: boolean;
  write(data: Bytes): void;
  rerunCommand(test: TestCase): string | undefined;
}

export interface Reporter {
  started?(test: TestCase): void;
  /** Called as each script ends. */
  ended?(outcome: Outcome): void;
  /** Called for each script in the scripts' order, as soon as that allows. */
  inOrder?(outcome: Outcome): void;
  /** Called with only the failures that came after a script's end, or outside any script. */
  failedLate?(outcome: Outcome): void;
  /** Gets each script's final outcome, and then one more outcome if errors came outside any script. */
  finished?(outcomes: readonly Outcome[], durationMs: number): void;
}

export type MakeReporter = (context: ReportContext) => Reporter;

export function count(outcomes: readonly Outcome[], status: ScriptResult['status']): number {
  return outcomes.filter(({ result }) => result.status === status).length;
}

/** After Ctrl-C, hundreds of scripts that never began would bury the ones that were running. */
export function neverBegan({ interrupted, result }: Outcome): boolean {
  return interrupted && result.durationMs === 0;
}
