import type { Script } from '../../core/script';
import type { LineEdits } from '../match/line-edits';

export function statusProblem(actual: number, expected: number = actual): string[] {
  return actual === expected ? [] : [`exit status ${actual}, expected ${expected}`];
}

/** A value may be printed first, and only later be put in a variable that `redact` names. */
export function requireNoSecret({ secrets }: Pick<Script, 'secrets'>, edits: LineEdits): void {
  if (edits.newLines.every((line) => secrets.hide(line) === line)) return;
  throw new Error('the new output holds a redacted value; put a wildcard in its place');
}
