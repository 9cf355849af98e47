import type { ReportContext, Reporter } from './reporter';

/** The array that `runScripts` resolves to. */
export function json({ write }: ReportContext): Reporter {
  return {
    // A result at a time, since all the logs together may not fit in one string.
    inOrder: ({ result }, index) => write(`${index === 0 ? '[' : ','}\n${JSON.stringify(result)}`),
    finished: (outcomes) => write(outcomes.length === 0 ? '[]\n' : '\n]\n'),
  };
}
