import type { Settings } from '../../core/settings';
import { initialVariables } from '../../core/state/initial-variables';
import { splitLines } from '../../util/bytes';
import { Archive } from '../diagnoses/archive/archive';
import {
  ARCHIVE_NOTES,
  STATIC_FINDINGS,
  stubWithoutChmod,
  unsortedNames,
} from '../diagnoses/archive/static';
import { ARCHIVE_WARNINGS } from '../diagnoses/archive/warnings';
import { allFindings, type Finding } from '../diagnoses/rule';
import { checkLine, type LineContext } from './check-line';
import { Foresight } from './foresight';

export interface Remark extends Finding {
  /** It fails nothing. */
  readonly isNote?: boolean;
}

export type CheckedProject = Pick<Settings, 'registry' | 'env' | 'setup' | 'requireSortedNames'>;

export async function checkScript(
  { data, firstLine }: { readonly data: Buffer; readonly firstLine: number },
  formatVariables: readonly string[],
  project: CheckedProject,
  answers: LineContext['answers'],
): Promise<Remark[]> {
  const { registry, env, setup } = project;
  const archive = new Archive(data, firstLine, (name) => registry.commands.has(name));
  const names = [
    ...initialVariables('', undefined).map(([name]) => name),
    ...env.keys(),
    ...formatVariables,
  ];
  const foresight = new Foresight(archive, names, setup !== undefined);
  const remarks: Remark[] = [];
  for (const [index, line] of splitLines(archive.script).entries()) {
    if (/^\s*(?:#|$)/.test(line)) continue;
    const number = firstLine + index;
    const messages = await checkLine(
      { registry, foresight, answers },
      number,
      line.replace(/\n$/, ''),
    );
    remarks.push(...messages.map((message) => ({ line: number, message })));
  }
  const rules = [
    ...ARCHIVE_WARNINGS,
    ...STATIC_FINDINGS,
    ...(foresight.isOpen ? [] : [stubWithoutChmod]),
    ...(project.requireSortedNames ? [unsortedNames] : []),
  ];
  const findings = allFindings(rules, archive);
  const isExplained = (note: Finding): boolean => findings.some(({ line }) => line === note.line);
  const notes = allFindings(ARCHIVE_NOTES, archive).filter((note) => !isExplained(note));
  return [...remarks, ...findings, ...notes.map((note) => ({ ...note, isNote: true }))];
}
