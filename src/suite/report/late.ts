import type { Failure } from '../../core/api';
import { notStarted, type Outcome, withLateFailures } from '../../core/outcome';
import type { TestCase } from '../../core/scenario';

/** An outcome with no log. */
export function blankOutcome(test: TestCase): Outcome {
  const { result, ...outcome } = notStarted(test, '');
  return { ...outcome, entries: [], result: { ...result, log: '', failures: [] } };
}

/** An outcome that tells of these failures alone, for when the script's own has been reported. */
export function onlyFailures(test: TestCase, failures: readonly Failure[]): Outcome {
  return withLateFailures(blankOutcome(test), failures);
}
