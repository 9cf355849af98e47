import type { Failure } from '../core/api';
import type { LogEntry } from '../core/state/transcript';
import type { Outcome, TestCase } from '../core/test-case';
import { wellFormed } from '../util/bytes';

// Outcomes that no run gave, and changes to those that one did.

/** An outcome with no log. */
export function blankOutcome(test: TestCase): Outcome {
  const { name, file } = test;
  const nothing = { log: '', failures: [], warnings: [], hints: [], durationMs: 0, updated: false };
  return {
    test,
    result: { name, file, status: 'fail', ...nothing },
    entries: [],
    excerpts: new Map(),
    interrupted: false,
  };
}

/** The outcome of a test for which not even a work directory could be made. */
export function notStarted(test: TestCase, message: string, interrupted = false): Outcome {
  return { ...withFailures(blankOutcome(test), [{ line: 0, message }]), interrupted };
}

export function withFailures(outcome: Outcome, failures: readonly Failure[]): Outcome {
  if (failures.length === 0) return outcome;
  const { skipReason: _reason, flaky: _flaky, failedTries: _tries, ...result } = outcome.result;
  const added = failures.map(
    ({ line, message }): LogEntry => ({
      kind: 'failure',
      text: `FAIL: ${result.file}:${line}: ${message}\n`,
    }),
  );
  const entries = [...outcome.entries.filter(({ text }) => text !== 'PASS\n'), ...added];
  const log = wellFormed(entries.map(({ text }) => text).join(''));
  return {
    ...outcome,
    entries,
    result: { ...result, status: 'fail', log, failures: [...result.failures, ...failures] },
  };
}

/** Adds to a failure that an update would fix how to ask for one, such as `-u`. */
export function withUpdateHint(outcome: Outcome, how: string | undefined): Outcome {
  if (!outcome.isStale || how === undefined) return outcome;
  const hint = `if the new output is right, run again with ${how} to store it`;
  return { ...outcome, result: { ...outcome.result, hints: [...outcome.result.hints, hint] } };
}

/** Tries a failing test again, unless the run was interrupted. */
export async function withRetries(
  retries: number,
  attempt: (isLast: boolean) => Promise<Outcome>,
): Promise<Outcome> {
  const earlier: Outcome[] = [];
  let last = await attempt(retries === 0);
  while (last.result.status === 'fail' && !last.interrupted && earlier.length < retries) {
    earlier.push(last);
    last = await attempt(earlier.length === retries);
  }
  return afterRetries(earlier, last);
}

function afterRetries(earlier: readonly Outcome[], last: Outcome): Outcome {
  const [first] = earlier;
  if (!first) return last;
  const result = { ...last.result, updated: first.result.updated || last.result.updated };
  if (result.status === 'fail' || (last.result.updated && first.isStale))
    return { ...last, result };
  // A script that fails and then skips has not shown that it can pass.
  if (result.status === 'skip') return first;
  const [failure] = first.result.failures;
  const warning = `${result.file}:${failure?.line}: flaky: passed on attempt ${earlier.length + 1}, after failing with: ${failure?.message}`;
  const failedTries = earlier.map(({ result: { log, failures } }) => ({ log, failures }));
  return {
    ...last,
    result: { ...result, flaky: true, failedTries, warnings: [...result.warnings, warning] },
  };
}
