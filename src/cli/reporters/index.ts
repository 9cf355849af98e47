import { quoted } from '../../suite/report/text';
import { dots } from './dots';
import { github } from './github';
import { junit } from './junit';
import { plain } from './plain';
import { pretty } from './pretty';
import type { ReportContext, Reporter } from './reporter';
import { tap } from './tap';

export type MakeReporter = (context: ReportContext) => Reporter;

const REPORTERS = new Map(Object.entries({ pretty, plain, tap, junit, json, dots, github }));

export function reporterNamed(name: string): MakeReporter {
  const reporter = REPORTERS.get(name);
  if (!reporter) throw new Error(`want one of ${[...REPORTERS.keys()].join(', ')}`);
  return reporter;
}

/** The array that `runScripts` resolves to. Any result may change until the run is over. */
function json({ write }: ReportContext): Reporter {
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
