import { printError } from '../stdio';
import { count, notes, type ReportContext, type Reporter } from './reporter';

/** The standard output of Go's command. All that is ours goes to standard error. */
export function plain({ write }: ReportContext): Reporter {
  return {
    inOrder({ result, entries }) {
      if (result.workDir) write(`temporary work directory: ${result.workDir}\n`);
      const log = entries.map(({ text }) => text).join('');
      write(log.endsWith('\n') ? log : `${log}\n`);
      printError(notes(result));
    },
    finished(outcomes) {
      if (count(outcomes, 'fail') > 0) printError('failed run\n');
    },
  };
}
