import { splitLines, toText } from '../../../util/bytes';
import { CONFLICT_MESSAGE, findConflicts } from '../merge-conflict';
import type { ParsedScript } from '../parsed-script';
import type { FileRule } from '../rule';

// Tools that deal in conflicts are tested with files that hold them.
const ABOUT_CONFLICTS = /conflict|merge|rebase|resolve|\b(?:git|hg|jj|diff3|patch)\b/i;

export const conflictInScript: FileRule<ParsedScript> = {
  name: 'conflict-in-script',
  check({ data, firstLine, script, sections }) {
    if (!data.includes('<<<<<<<')) return [];
    const sectionAt = (index: number): string | undefined =>
      sections.findLast(({ line }) => line <= firstLine + index)?.name;
    return findConflicts(splitLines(toText(data)))
      .filter(({ first, last }) => {
        const name = sectionAt(first);
        return (
          name === undefined ||
          name !== sectionAt(last) ||
          !ABOUT_CONFLICTS.test(`${name} ${script}`)
        );
      })
      .map(({ first }) => ({ line: firstLine + first, message: CONFLICT_MESSAGE }));
  },
};
