import type { Script } from '../../core/script';
import type { Source } from '../../core/source-file';
import { firstMessage } from '../diagnoses/rule';
import { NOT_UPDATED_HINTS } from '../diagnoses/update/not-updated';
import type { GoldenFiles } from './golden-files';
import type { Sections } from './sections';
import { type SectionChange, splice } from './splice';

const MOST_NAMED = 5;

function listed(changes: readonly SectionChange[]): string {
  const names = changes.slice(0, MOST_NAMED).map(({ name }) => name);
  return (
    names.join(', ') +
    (changes.length > MOST_NAMED ? ` and ${changes.length - MOST_NAMED} more` : '')
  );
}

/** The function that stores what the comparisons want, if that changes the script. */
export function pendingUpdate(
  { settings, findings }: Script,
  golden: GoldenFiles,
  { archive }: Sections,
  source: Source,
): (() => void) | undefined {
  // Wildcards are filled in from a passing run only.
  if (!settings.updateScripts && findings.failed) return undefined;
  for (const { line, message } of findings.failures) {
    const statement = archive.statements.find((one) => one.number === line);
    const [hint] = statement ? firstMessage(NOT_UPDATED_HINTS, { ...statement, message }) : [];
    if (hint) findings.hints.add(hint);
  }
  const changes = golden.changes();
  if (changes.length === 0) return undefined;
  return () => {
    source.save(splice(archive, changes, settings.requireSortedNames));
    const added = changes.filter(({ section }) => !section);
    const removed = changes.filter(({ content }) => !content);
    const advice = 'check that it is what the program should give';
    if (added.length > 0) findings.hints.add(`added ${listed(added)} to the script; ${advice}`);
    if (removed.length > 0) findings.hints.add(`removed ${listed(removed)} from the script`);
  };
}
