import type { Outcome } from '../core/outcome';
import type { TestCase } from '../core/scenario';
import { blankOutcome } from '../suite/report/late';
import { withUpdateHint } from '../suite/report/update-hint';
import type { Suite } from '../suite/suite';
import type { Bytes } from '../util/bytes';
import { nextTurn, now } from '../util/clock';
import { errorCode, errorMessage } from '../util/errors';
import { isOn } from './flags';
import { LateFailures } from './late-failures';
import { observe } from './observe';
import type { Args } from './options';
import type { MakeReporter } from './reporters';
import { rerunCommand } from './rerun';
import { STDIN_FILE } from './select';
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
  const reporter = make({
    suite,
    write,
    ...observe(suite, args, write),
    rerunCommand: (test) =>
      suite.tests.includes(test) ? rerunCommand(test, suite, args) : undefined,
  });
  const late = new LateFailures(suite);
  const stopListening = late.listen();
  const reportLate = (): void => {
    for (const outcome of late.takeNews()) reporter.failedLate?.(outcome);
  };

  const pending = suite.runAll(suite.tests, async (test) => {
    const admit = (): boolean => {
      if ((failed || late.exist) && isOn(args, 'failfast')) return false;
      reporter.started?.(test);
      return true;
    };
    const ended = (await suite.run(test, admit)) ?? notRun(test);
    const outcome = withUpdateHint(ended, test.file === STDIN_FILE ? undefined : '-u');
    failed ||= outcome.result.status === 'fail';
    reporter.ended?.(outcome);
    late.noteEnd(test);
    reportLate();
    return outcome;
  });
  const outcomes: Outcome[] = [];
  for (const next of pending) {
    const outcome = await next;
    reporter.inOrder?.(outcome, outcomes.length);
    outcomes.push(outcome);
  }
  // Node tells of a rejection only once the promises of its turn are through.
  await nextTurn();
  await suite.close();
  stopListening();
  reportLate();
  reporter.finished?.(late.addTo(outcomes), now() - startedAt);
  return failed || late.exist ? 1 : 0;
}

function notRun(test: TestCase): Outcome {
  const blank = blankOutcome(test);
  const skipReason = 'not run, because of -failfast';
  return { ...blank, result: { ...blank.result, status: 'skip', skipReason } };
}
