import type { ScriptResult } from '../../core/api';
import { type Paint, painter, usesColour } from '../../suite/report/text';
import { isTerminal } from '../stdio';
import { scriptLines, summaryLines } from './explain';
import { neverBegan, type ReportContext, type Reporter } from './reporter';

// CI shows a line only once it is whole.
const PER_LINE = 80;

function mark({ status, warnings }: ScriptResult, paint: Paint): string {
  if (status === 'fail') return paint('red', 'F');
  if (status === 'skip') return paint('yellow', 's');
  return warnings.length > 0 ? paint('yellow', '!') : paint('green', '.');
}

/** A character per script, and at the end the details of those that have any. */
export function dots(context: ReportContext): Reporter {
  const { write } = context;
  const paint = painter(usesColour(!context.isForFile && isTerminal(1)));
  let marks = 0;
  return {
    ended(outcome) {
      if (neverBegan(outcome)) return;
      write(mark(outcome.result, paint) + (++marks % PER_LINE === 0 ? '\n' : ''));
    },
    finished(outcomes, durationMs) {
      if (marks > 0) write(marks % PER_LINE === 0 ? '\n' : '\n\n');
      for (const outcome of outcomes.filter((it) => !neverBegan(it))) {
        const lines = scriptLines(outcome, context, paint);
        if (lines.length > 1) write(`${lines.join('\n')}${lines.at(-1) === '' ? '' : '\n'}\n`);
      }
      write(`${summaryLines(outcomes, durationMs, context, paint).join('\n')}\n`);
    },
  };
}
