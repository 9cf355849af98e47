import fs from 'node:fs';
import { MACHINE_HINTS } from '../../features/diagnoses/program/machine';
import { allMessages } from '../../features/diagnoses/rule';
import type { LogEntry } from '../state/transcript';

const LAST_ENTRIES = 20;
const LAST_CHARACTERS = 8192;

function mounts(): string {
  try {
    return fs.readFileSync('/proc/self/mounts', 'utf8');
  } catch {
    return '';
  }
}

/** For a script that has failed, in any format. */
export function machineHints(workDir: string, entries: readonly LogEntry[]): string[] {
  const texts = entries.slice(-LAST_ENTRIES).map(({ text }) => text.slice(-LAST_CHARACTERS));
  return allMessages(MACHINE_HINTS, { workDir, log: texts.join(''), mounts });
}
