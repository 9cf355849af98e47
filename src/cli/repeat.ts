import type { Outcome, TestCase } from '../core/test-case';
import type { Suite } from '../suite/suite';
import { FlagError, isOn } from './flags';
import { type Args, flagValue, wholeNumber } from './options';

/** How often `-repeat` has each script run. */
export function repeatsOf(args: Args, { settings, params }: Suite): number {
  const times = flagValue(args, 'repeat', wholeNumber(1)) ?? 1;
  if (times > 1 && (settings.updateScripts || settings.expand || params.retries))
    throw new FlagError(
      '-repeat counts every failure, so it does not go with an update or with retries',
    );
  return times;
}

/**
 * Runs all rounds but the last. Each is whole, since the tests of a page may build on each other.
 * Gives the function that makes a test's last outcome stand for all.
 */
export async function runEarlierRounds(
  suite: Suite,
  times: number,
  args: Args,
): Promise<(last: Outcome) => Outcome> {
  if (times === 1) return (last) => last;
  const tallies = new Map<TestCase, { runs: number; failures: number; first?: Outcome }>();
  const count = (outcome: Outcome): Outcome => {
    const tally = tallies.get(outcome.test) ?? { runs: 0, failures: 0 };
    tallies.set(outcome.test, tally);
    if (!outcome.interrupted) tally.runs++;
    if (outcome.result.status === 'fail' && !outcome.interrupted) {
      tally.failures++;
      tally.first ??= outcome;
    }
    if (!tally.first) return outcome;
    const { result } = tally.first;
    const hint = `${tally.failures} of ${tally.runs} failed; this is the first such run`;
    return { ...tally.first, result: { ...result, hints: [hint, ...result.hints] } };
  };
  for (let round = 1; round < times; round++) {
    const outcomes = await Promise.all(
      suite.runAll(suite.tests, (test) => suite.run(test).then(count)),
    );
    const hasFailed = outcomes.some(({ result }) => result.status === 'fail');
    if (outcomes.some(({ interrupted }) => interrupted) || (hasFailed && isOn(args, 'failfast')))
      break;
  }
  return count;
}
