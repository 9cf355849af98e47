import type { FileRule } from './rule';

export interface Conflict {
  /** The indexes of its `<<<<<<<` and `>>>>>>>` lines. */
  readonly first: number;
  readonly last: number;
}

export const CONFLICT_MESSAGE =
  'an unresolved merge conflict starts here; keep one side, and remove the markers';

/** Git's three markers, in order. One alone, such as a row of `=`, is ordinary text. */
export function findConflicts(lines: readonly string[]): Conflict[] {
  const conflicts: Conflict[] = [];
  let first: number | undefined;
  let isDivided = false;
  for (const [index, line] of lines.entries()) {
    if (/^<{7}(?:\s|$)/.test(line)) [first, isDivided] = [index, false];
    else if (/^={7}\s*$/.test(line)) isDivided = true;
    else if (first !== undefined && isDivided && /^>{7}(?:\s|$)/.test(line)) {
      conflicts.push({ first, last: index });
      first = undefined;
    }
  }
  return conflicts;
}

/** For text in which no conflict can be meant. */
export const mergeConflict: FileRule<{
  readonly lines: readonly string[];
  readonly firstLine: number;
}> = {
  name: 'merge-conflict',
  check: ({ lines, firstLine }) =>
    findConflicts(lines).map(({ first }) => ({
      line: firstLine + first,
      message: CONFLICT_MESSAGE,
    })),
};
