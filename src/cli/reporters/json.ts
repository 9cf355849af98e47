import { quoted } from '../../suite/report/text';
import type { ReportContext, Reporter } from './reporter';

/** The array that `runScripts` resolves to. Any result may change until the run is over. */
export function json({ write }: ReportContext): Reporter {
  return {
    finished(outcomes) {
      // A result at a time, since all the logs together may not fit in one string.
      for (const [index, { result }] of outcomes.entries()) {
        write(`${index === 0 ? '[' : ','}\n${quoted(result)}`);
      }
      write(outcomes.length === 0 ? '[]\n' : '\n]\n');
    },
  };
}
