import { plain } from './plain';
import { pretty } from './pretty';
import type { ReportContext, Reporter } from './reporter';

export type MakeReporter = (context: ReportContext) => Reporter;

const REPORTERS = new Map<string, () => MakeReporter>([
  ['pretty', () => pretty],
  ['plain', () => plain],
  ['tap', () => (require('./tap') as typeof import('./tap')).tap],
  ['junit', () => (require('./junit') as typeof import('./junit')).junit],
  ['json', () => (require('./json') as typeof import('./json')).json],
  ['dots', () => (require('./dots') as typeof import('./dots')).dots],
  ['github', () => (require('./github') as typeof import('./github')).github],
]);

export function reporterNamed(name: string): MakeReporter {
  const load = REPORTERS.get(name);
  if (!load) throw new Error(`want one of ${[...REPORTERS.keys()].join(', ')}`);
  return load();
}
