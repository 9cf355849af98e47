import type { Failure } from '../engine/api';
import type { TestCase } from '../engine/lifecycle/scenario';
import { notStarted, type Outcome, withLateFailures } from '../engine/results/outcome';

/** An outcome with no log. */
export function blankOutcome(test: TestCase): Outcome {
  const { result, ...outcome } = notStarted(test, '');
  return { ...outcome, entries: [], result: { ...result, log: '', failures: [] } };
}

/** An outcome that tells of these failures alone, for when the script's own has been reported. */
export function onlyFailures(test: TestCase, failures: readonly Failure[]): Outcome {
  return withLateFailures(blankOutcome(test), failures);
}
