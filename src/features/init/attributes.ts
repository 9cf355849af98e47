import fs from 'node:fs';
import { tryStat } from '../../util/files';
import { osCall } from '../../util/os-error';

export const KEEP_LINE_ENDS = '*.txtar -text';

/** Whether the last rule about the line ends of all scripts leaves them alone. */
function keepsLineEnds(attributes: string): boolean {
  const rules = attributes.match(/^(?:\*|(?:\*\*\/)?\*\.txtar)[ \t].*\b(?:text|binary|eol)\b.*/gm);
  return /[ \t](?:-text|binary)\b/.test(rules?.at(-1) ?? '');
}

/** Adds the line that stops Git from converting scripts. Tells whether it had to. */
export function addAttribute(file: string): boolean {
  const before = tryStat(file) ? osCall('open', file, () => fs.readFileSync(file, 'utf8')) : '';
  if (keepsLineEnds(before)) return false;
  const end = before.includes('\r\n') ? '\r\n' : '\n';
  const start = before === '' || before.endsWith('\n') ? '' : end;
  osCall('write', file, () => fs.appendFileSync(file, start + KEEP_LINE_ENDS + end));
  return true;
}
