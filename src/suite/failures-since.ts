import type { Failure } from '../core/api';
import { type Outcome, withLateFailures } from '../core/outcome';
import type { TestCase } from '../core/scenario';

/** Failures that came after their script's outcome was handed out. */
export class FailuresSince {
  readonly byTest = new Map<TestCase, Failure[]>();

  constructor(private readonly onGrown?: () => void) {}

  readonly add = (test: TestCase, ...failures: Failure[]): void => {
    if (failures.length === 0) return;
    this.byTest.set(test, [...(this.byTest.get(test) ?? []), ...failures]);
    this.onGrown?.();
  };

  /** An outcome as it stands now. */
  addTo(outcome: Outcome): Outcome {
    return withLateFailures(outcome, this.byTest.get(outcome.test) ?? []);
  }
}
