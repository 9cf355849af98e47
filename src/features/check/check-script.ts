import type { Finding } from '../../core/scenario';
import type { Settings } from '../../core/script';
import { initialVariables } from '../../core/state/variables';
import {
  ARCHIVE_NOTES,
  STATIC_FINDINGS,
  stubWithoutChmod,
  unsortedNames,
} from '../diagnoses/archive/static';
import { unsetInName } from '../diagnoses/archive/unset-in-name';
import { ARCHIVE_WARNINGS } from '../diagnoses/archive/warnings';
import { ParsedScript } from '../diagnoses/parsed-script';
import { allFindings } from '../diagnoses/rule';
import { goldenFindings } from './check-goldens';
import { checkLine, type LineContext } from './check-line';
import { KnownState } from './known-state';

export interface Remark extends Finding {
  /** It fails nothing, and is shown only under `-v`. */
  readonly isNote?: boolean;
}

export type CheckedProject = Pick<
  Settings,
  'registry' | 'env' | 'setup' | 'requireSortedNames' | 'verbose'
>;

export function checkScript(
  { data, firstLine }: { readonly data: Buffer; readonly firstLine: number },
  formatVariables: readonly string[],
  project: CheckedProject,
  answers: LineContext['answers'],
): Remark[] {
  const { registry, env, setup } = project;
  const archive = new ParsedScript(data, firstLine, registry);
  const names = [
    ...initialVariables('', undefined).map(([name]) => name),
    ...env.keys(),
    ...formatVariables,
  ];
  const state = new KnownState(archive, names, setup !== undefined);
  const remarks = archive.lines.flatMap(({ number, text }) =>
    checkLine({ registry, state, answers }, number, text).map((message) => ({
      line: number,
      message,
    })),
  );
  const rules = [
    ...ARCHIVE_WARNINGS,
    ...STATIC_FINDINGS,
    ...(state.isOpen ? [] : [stubWithoutChmod]),
    ...(project.requireSortedNames ? [unsortedNames] : []),
  ];
  const findings = allFindings(rules, archive);
  const isExplained = (note: Finding): boolean => findings.some(({ line }) => line === note.line);
  const notes = allFindings(ARCHIVE_NOTES, archive).filter((note) => !isExplained(note));
  const doubts = unsetInName.check({
    sections: archive.sections,
    isSet: (name) => names.includes(name),
  });
  return [
    ...remarks,
    ...findings,
    ...goldenFindings(archive),
    ...doubts,
    ...notes.map((note) => ({ ...note, isNote: true })),
  ];
}
