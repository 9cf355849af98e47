import { CONFLICT_MESSAGE, findConflicts } from '../../diagnoses/merge-conflict';
import type { FileRule } from '../../diagnoses/rule';
import { type FenceRole, fencesByLine, type PageView } from './page';

// A page about a tool that deals in conflicts shows one as a command's output, or in a file.
const ABOUT_CONFLICTS = /conflict|merge|rebase|resolve|cherry-pick|stash|diff3|patch|.<{7}/i;

export const conflictInPage: FileRule<PageView> = {
  name: 'conflict-in-page',
  check(page) {
    if (!page.lines.some((text) => text.startsWith('<<<<<<<'))) return [];
    const owners = fencesByLine(page);
    const holdsOne = (wanted: FenceRole): boolean =>
      page.fences.some(({ role, body }) => role === wanted && findConflicts(body).length > 0);
    const showsConflicts =
      (holdsOne('file') && holdsOne('console')) ||
      page.fences.some(({ role, info, body }) => {
        const commands = role === 'script' ? body : body.filter((text) => /^[$>] /.test(text));
        return role && [info, ...commands].some((text) => ABOUT_CONFLICTS.test(text));
      });
    return findConflicts(page.lines)
      .filter(({ first, last }) => {
        const fence = owners[first + 1];
        if (!fence || fence !== owners[last + 1]) return true;
        if (fence.role === 'file') return !showsConflicts;
        // The rules for scripts look into those.
        if (fence.role !== 'console') return false;
        const hasCommand = page.lines.slice(first, last).some((text) => text.startsWith('$ '));
        return hasCommand || !showsConflicts;
      })
      .map(({ first }) => ({ line: first + 1, message: CONFLICT_MESSAGE }));
  },
};
