import { CONFLICT_MESSAGE, findConflicts } from '../merge-conflict';
import type { FileRule } from '../rule';
import { fencesByLine, type PageView } from './page';

// A page about a tool that deals in conflicts shows one as a command's output.
const MAKES_CONFLICTS = /^[$>] .*(?:conflict|merge|rebase|cherry-pick|stash|diff3|patch|<<<<<<<)/i;

export const conflictInPage: FileRule<PageView> = {
  name: 'conflict-in-page',
  check(page) {
    if (!page.lines.some((text) => text.startsWith('<<<<<<<'))) return [];
    const owners = fencesByLine(page);
    const showsConflicts = page.fences.some(({ role, body }) =>
      role === 'file'
        ? findConflicts(body).length > 0
        : role === 'transcript' && body.some((text) => MAKES_CONFLICTS.test(text)),
    );
    return findConflicts(page.lines)
      .filter(({ first, last }) => {
        const fence = owners[first + 1];
        if (!fence || fence !== owners[last + 1]) return true;
        // The rules for scripts look into those.
        if (fence.role !== 'transcript') return false;
        const hasCommand = page.lines.slice(first, last).some((text) => text.startsWith('$ '));
        return hasCommand || !showsConflicts;
      })
      .map(({ first }) => ({ line: first + 1, message: CONFLICT_MESSAGE }));
  },
};
