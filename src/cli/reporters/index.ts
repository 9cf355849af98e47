import { dots } from './dots';
import { github } from './github';
import { json } from './json';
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
