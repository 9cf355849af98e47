import type { Outcome } from '../../core/test-case';
import { painter, usesColour } from '../../suite/report/text';
import { isTerminal } from '../stdio';
import { scriptLines, summaryLines } from './explain';
import { Progress } from './progress';
import { neverBegan, type ReportContext, type Reporter } from './reporter';

/** For people: a line per script, and all that explains each failure. */
export function pretty(context: ReportContext): Reporter {
  const { suite, write } = context;
  const onTerminal = !context.isForFile && isTerminal(1);
  const paint = painter(usesColour(onTerminal));
  const isLive = onTerminal && process.env.TERM !== 'dumb' && !context.sharesTerminal;
  const progress = isLive ? new Progress(suite.tests.length, write) : undefined;
  let endsBlank = true;
  const show = (outcome: Outcome): void => {
    const lines = scriptLines(outcome, context, paint);
    progress?.erase();
    // One write, so that nothing can come between a script's lines.
    write(`${lines.join('\n')}\n`);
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
      write(
        `${endsBlank ? '' : '\n'}${summaryLines(outcomes, durationMs, context, paint).join('\n')}\n`,
      );
    },
  };
}
