import type { Outcome } from '../core/test-case';

/** Tries a failing test again, unless the run was interrupted. */
export async function withRetries(
  retries: number,
  attempt: () => Promise<Outcome>,
): Promise<Outcome> {
  const first = await attempt();
  let last = first;
  let attempts = 1;
  for (; last.result.status === 'fail' && !last.interrupted && attempts <= retries; attempts++) {
    last = await attempt();
  }
  return attempts > 1 ? afterRetry(first, last, attempts) : last;
}

function afterRetry(first: Outcome, last: Outcome, attempts: number): Outcome {
  const result = { ...last.result, updated: first.result.updated || last.result.updated };
  if (result.status === 'fail') return { ...last, result };
  // A script that fails and then skips has not shown that it can pass.
  if (result.status === 'skip') return first;
  const [failure] = first.result.failures;
  const warning = `${result.file}:${failure?.line}: flaky: passed on attempt ${attempts}, after failing with: ${failure?.message}`;
  return { ...last, result: { ...result, flaky: true, warnings: [...result.warnings, warning] } };
}
