import { commonRuns } from './common-runs';
import type { Piece } from './large';

export const CONTEXT = 3;

/** Lines `oldStart..oldEnd` give way to lines `newStart..newEnd`. */
interface Change {
  readonly oldStart: number;
  readonly oldEnd: number;
  readonly newStart: number;
  readonly newEnd: number;
}

type Hunk = [Change, ...Change[]];

/** The hunks for lines of both sides, which have this many others above them. */
export function hunksFor(piece: Piece): string {
  return findHunks(piece.before, piece.after)
    .map((hunk) => renderHunk(hunk, piece))
    .join('');
}

function findHunks(before: readonly string[], after: readonly string[]): Hunk[] {
  const hunks: Hunk[] = [];
  let oldStart = 0;
  let newStart = 0;
  for (const run of commonRuns(before, after)) {
    if (run.old > oldStart || run.new > newStart) {
      const change = { oldStart, oldEnd: run.old, newStart, newEnd: run.new };
      const open = hunks.at(-1);
      if (open && oldStart - lastChange(open).oldEnd < 2 * CONTEXT) open.push(change);
      else hunks.push([change]);
    }
    oldStart = run.old + run.length;
    newStart = run.new + run.length;
  }
  return hunks;
}

const lastChange = (hunk: Hunk): Change => hunk.at(-1) ?? hunk[0];

function renderHunk(hunk: Hunk, { before, after, oldOffset, newOffset }: Piece): string {
  const [first, last] = [hunk[0], lastChange(hunk)];
  const lead = Math.min(CONTEXT, first.oldStart);
  const trail = Math.min(CONTEXT, before.length - last.oldEnd);
  const oldRange = range(oldOffset + first.oldStart - lead, oldOffset + last.oldEnd + trail);
  const newRange = range(newOffset + first.newStart - lead, newOffset + last.newEnd + trail);
  const parts = [`@@ -${oldRange} +${newRange} @@\n`];
  let shown = first.oldStart - lead;
  for (const change of hunk) {
    parts.push(
      marked(' ', before.slice(shown, change.oldStart)),
      marked('-', before.slice(change.oldStart, change.oldEnd)),
      marked('+', after.slice(change.newStart, change.newEnd)),
    );
    shown = change.oldEnd;
  }
  parts.push(marked(' ', before.slice(shown, shown + trail)));
  return parts.join('');
}

export function range(start: number, end: number): string {
  return `${end > start ? start + 1 : start},${end - start}`;
}

export function marked(sign: string, lines: readonly string[]): string {
  if (lines.length === 0) return '';
  const note = lines.at(-1)?.endsWith('\n') ? '' : '\n\\ No newline at end of file\n';
  return sign + lines.join(sign) + note;
}
