import type { TestCase } from '../engine/lifecycle/scenario';
import { notStarted, type Outcome } from '../engine/results/outcome';
import { isVerdict } from '../engine/steps/stray-verdict';
import type { Suite } from '../suite/suite';
import { now } from '../system/clock';
import type { Bytes } from '../text/bytes';
import { errorCode, errorMessage, errorStack } from '../text/errors';
import { isOn } from './flags';
import type { Args } from './options';
import type { MakeReporter } from './reporters';
import { rerunCommand } from './rerun';
import { printError, writeAll } from './stdio';

/** Runs the suite under a reporter, and returns the exit status. */
export async function runSuite(suite: Suite, args: Args, make: MakeReporter): Promise<number> {
  const startedAt = now();
  let failed = false;
  let canWrite = true;
  const write = (data: Bytes): void => {
    try {
      if (canWrite) writeAll(1, data);
    } catch (error) {
      canWrite = false;
      failed = true;
      suite.interrupt('the report cannot be written');
      if (errorCode(error) !== 'EPIPE') printError(`testscript: ${errorMessage(error)}\n`);
    }
  };
  process.on('uncaughtException', (error) => {
    // One that passes through an async `finally` comes after the engine has stopped watching.
    if (isVerdict(error)) return;
    failed = true;
    const report = suite.hideSecrets(errorStack(error) ?? errorMessage(error));
    printError(`testscript: a command or hook threw outside its line: ${report}\n`);
  });

  const reporter = make({ suite, write, rerunCommand: (test) => rerunCommand(test, suite, args) });
  const pending = suite.runAll(suite.tests, async (test) => {
    const admit = (): boolean => {
      if (failed && isOn(args, 'failfast')) return false;
      reporter.started?.(test);
      return true;
    };
    const outcome = (await suite.run(test, admit)) ?? notRun(test);
    failed ||= outcome.result.status === 'fail';
    reporter.ended?.(outcome);
    return outcome;
  });
  const outcomes: Outcome[] = [];
  for (const next of pending) {
    const outcome = await next;
    reporter.inOrder?.(outcome, outcomes.length);
    outcomes.push(outcome);
  }
  await suite.close();
  reporter.finished?.(outcomes, now() - startedAt);
  return failed ? 1 : 0;
}

function notRun(test: TestCase): Outcome {
  const { result, ...outcome } = notStarted(test, '');
  const skipReason = 'not run, because of -failfast';
  return {
    ...outcome,
    entries: [],
    result: { ...result, status: 'skip', log: '', failures: [], skipReason },
  };
}
