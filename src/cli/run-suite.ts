import type { Outcome, TestCase } from '../core/test-case';
import { blankOutcome, withUpdateHint } from '../suite/outcomes';
import { painter, usesColour } from '../suite/report/text';
import type { Suite } from '../suite/suite';
import type { Bytes } from '../util/bytes';
import { nextTurn, now } from '../util/clock';
import { errorCode, errorMessage } from '../util/errors';
import { isOn } from './flags';
import { type Args, flagValue } from './options';
import { repeatsOf, runEarlierRounds } from './repeat';
import { chooseReporters } from './reporters';
import type { MakeReporter, ReportContext } from './reporters/reporter';
import { rerunCommand } from './rerun';
import { STDIN_FILE } from './select';
import { isTerminal, printError, writeAll } from './stdio';

/** Runs the suite under a reporter, and returns the exit status. */
export async function runSuite(suite: Suite, args: Args, make: MakeReporter): Promise<number> {
  const startedAt = now();
  const times = repeatsOf(args, suite);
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
  const { late } = suite;
  const unreported = new Set(suite.tests);
  const stopListening = late.catchAll((text) => suite.hideSecrets(text));
  const reportLate = (): void => {
    for (const outcome of late.takeNews((test) => unreported.has(test)))
      reporter.failedLate?.(outcome);
  };

  const ofAllRounds = await runEarlierRounds(suite, times, args);
  const pending = suite.runAll(suite.tests, async (test) => {
    const admit = (): boolean => {
      if ((failed || late.exist) && isOn(args, 'failfast')) return false;
      reporter.started?.(test);
      return true;
    };
    const ended = ofAllRounds((await suite.run(test, admit)) ?? notRun(test));
    const outcome = withUpdateHint(ended, test.file === STDIN_FILE ? undefined : '-u');
    failed ||= outcome.result.status === 'fail';
    reporter.ended?.(outcome);
    unreported.delete(test);
    reportLate();
    return outcome;
  });
  const outcomes: Outcome[] = [];
  for (const next of pending) {
    const outcome = await next;
    reporter.inOrder?.(outcome);
    outcomes.push(outcome);
  }
  // Node reports an unhandled rejection only at the end of the event loop's turn.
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

/** The reporters with which a live log goes to stdout. With any other it goes to stderr. */
const FOR_PEOPLE = ['pretty', 'github'];

function folder(text: string): string {
  if (text === '') throw new Error('want a folder');
  return text;
}

/** Sets up -cast, -debug, -inspect, and the live log of -v with -p 1. */
function observe(
  suite: Suite,
  args: Args,
  write: ReportContext['write'],
): { logIsShown: boolean; sharesTerminal: boolean } {
  const reporter = chooseReporters(args.given.get('reporter')).shown.name;
  // Go's command, whose output `plain` is, shows a log only at its end.
  const isLive = suite.settings.verbose && suite.params.concurrency === 1 && reporter !== 'plain';
  const logIsShown = isLive && FOR_PEOPLE.includes(reporter);
  const castDir = flagValue(args, 'cast', folder);
  const [debug = false, inspect = false] = [isOn(args, 'debug'), isOn(args, 'inspect')];
  const sharesTerminal = isLive || debug || inspect;
  if (sharesTerminal || castDir !== undefined) {
    const { observation } = require('../features/observe') as typeof import('../features/observe');
    const stdout = { write, paint: painter(usesColour(isTerminal(1))) };
    const notices = { write: printError, paint: painter(usesColour(isTerminal(2))) };
    const live = isLive ? (logIsShown ? stdout : notices) : undefined;
    suite.observation = observation(suite, { castDir, live, debug, inspect, notices });
  }
  return { logIsShown, sharesTerminal };
}
