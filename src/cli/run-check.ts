import { check } from '../features/check';
import { oneLine } from '../suite/report/text';
import type { Suite } from '../suite/suite';
import { printError, writeAll } from './stdio';

const counted = (amount: number, noun: string): string =>
  `${amount} ${noun}${amount === 1 ? '' : 's'}`;

/** Prints what `-check` finds, and returns the exit status. */
export async function runCheck(
  suite: Pick<Suite, 'tests' | 'settings' | 'hideSecrets'>,
): Promise<number> {
  const { lines, findings, files } = await check(suite.tests, suite.settings);
  const printed = lines.map((line) => `${oneLine(suite.hideSecrets(line))}\n`);
  writeAll(1, printed.join(''));
  printError(`${counted(findings, 'finding')} in ${counted(files, 'file')}\n`);
  return findings > 0 ? 1 : 0;
}
