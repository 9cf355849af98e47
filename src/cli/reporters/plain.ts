import type { Outcome } from '../../core/test-case';
import { labelled, place } from '../../suite/report/text';
import { printError } from '../stdio';
import { count, type ReportContext, type Reporter } from './reporter';

function printLabelled(label: string, texts: readonly string[]): void {
  for (const text of texts) printError(`${labelled(label, text).join('\n')}\n`);
}

/** The standard output of Go's command. All that is ours goes to standard error. */
export function plain({ write, isForFile }: ReportContext): Reporter {
  const writeLog = ({ result, entries }: Outcome): void => {
    if (result.workDir) write(`temporary work directory: ${result.workDir}\n`);
    const log = entries.map(({ text }) => text).join('');
    write(log.endsWith('\n') ? log : `${log}\n`);
  };
  if (isForFile) return { inOrder: writeLog };
  return {
    inOrder(outcome) {
      const { result } = outcome;
      writeLog(outcome);
      printLabelled('warning', result.warnings);
      printLabelled('hint', result.hints);
    },
    failedLate({ result: { file, failures } }) {
      const texts = failures.map(({ line, message }) => `${place(file, line)}: ${message}`);
      printLabelled('FAIL', texts);
    },
    finished(outcomes) {
      if (count(outcomes, 'fail') > 0) printError('failed run\n');
    },
  };
}
