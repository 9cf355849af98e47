// Text in a golden file that no program printed. An update would delete it, so it refuses.
import type { Finding } from '../../../core/scenario';
import { goQuote } from '../../../util/go-strings';
import { CONFLICT_MESSAGE, findConflicts } from '../merge-conflict';
import type { FileRule } from '../rule';
import { fileBelowBrokenMarker, fileBelowNearMarker } from './lost-file';
import { commandsBelowMarker, commentAboveMarker } from './lost-script';
import type { Overwrite } from './overwrite';

const conflictInGolden: FileRule<Overwrite> = {
  name: 'conflict-in-golden',
  check({ conflicts, section, old, fresh, lost }) {
    // A program that deals in conflicts prints them.
    const printsOne = findConflicts(fresh).length > 0;
    const [top, bottom] = [section.line + 1, section.line + old.length];
    const conflict = conflicts.find(
      ({ first, last }) =>
        first <= bottom && last >= top && !(printsOne && first >= top && last <= bottom),
    );
    if (conflict)
      return [{ line: conflict.first, message: `where ${CONFLICT_MESSAGE.replace(' here', '')}` }];
    const leftover = printsOne
      ? undefined
      : lost.find(({ text }) => /^(?:<{7}|>{7}) \S/.test(text));
    const message = `${goQuote(leftover?.text ?? '')}, is left from a merge conflict; finish resolving it`;
    return leftover ? [{ line: leftover.line, message }] : [];
  },
};

/** Their messages follow "line N, ". */
const OWN_TEXT_REFUSALS: readonly FileRule<Overwrite>[] = [
  conflictInGolden,
  fileBelowNearMarker,
  fileBelowBrokenMarker,
  commandsBelowMarker,
  commentAboveMarker,
];

export function ownText(change: Overwrite): Finding | undefined {
  return OWN_TEXT_REFUSALS.flatMap((rule) => rule.check(change))[0];
}
