import type { Outcome } from '../../core/test-case';
import { painter, usesColour } from '../../suite/report/style';
import { isTerminal } from '../stdio';
import { Batch } from './batch';
import { scriptLines, summaryLines } from './explain';
import { Progress } from './progress';
import { neverBegan, type ReportContext, type Reporter } from './reporter';

/** For people: a line per script, and all that explains each failure. */
export function pretty(context: ReportContext): Reporter {
  const { suite, write } = context;
  const onTerminal = isTerminal(1);
  const paint = painter(usesColour(onTerminal));
  const isLive = onTerminal && process.env.TERM !== 'dumb' && !context.sharesTerminal;
  const progress = isLive ? new Progress(suite.tests.length, write) : undefined;
  const batch = new Batch(write);
  // Whoever asks for one script at a time may count on the order of all that is printed.
  const mayWait = !onTerminal && !context.sharesTerminal && suite.concurrency > 1;
  let endsBlank = true;
  const show = (outcome: Outcome): void => {
    const lines = scriptLines(outcome, context, paint);
    progress?.erase();
    // One write, so that nothing can come between a script's lines.
    const text = `${lines.join('\n')}\n`;
    if (mayWait && outcome.result.status !== 'fail') batch.writeSoon(text);
    else batch.writeNow(text);
    endsBlank = lines.at(-1) === '';
  };
  return {
    started: (test) => progress?.started(test),
    ended(outcome) {
      progress?.ended(outcome.test);
      if (!neverBegan(outcome)) show(outcome);
    },
    failedLate: show,
    finished(outcomes, durationMs) {
      batch.writeNow(
        `${endsBlank ? '' : '\n'}${summaryLines(outcomes, durationMs, context, paint).join('\n')}\n`,
      );
    },
  };
}
