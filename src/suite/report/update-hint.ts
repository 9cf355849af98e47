import type { Outcome } from '../../core/outcome';

/** Adds to a failure that an update would mend how to ask for one, such as `-u`. */
export function withUpdateHint(outcome: Outcome, how: string | undefined): Outcome {
  if (!outcome.isStale || how === undefined) return outcome;
  const hint = `if the new output is right, run again with ${how} to store it`;
  return { ...outcome, result: { ...outcome.result, hints: [...outcome.result.hints, hint] } };
}
