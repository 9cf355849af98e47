import { EMPTY, splitLines } from '../text/bytes';
import { commonRuns } from './common-runs';

const CONTEXT = 3;

/** Lines `oldStart..oldEnd` give way to lines `newStart..newEnd`. */
interface Change {
  readonly oldStart: number;
  readonly oldEnd: number;
  readonly newStart: number;
  readonly newEnd: number;
}

type Hunk = [Change, ...Change[]];

/** A unified diff whose text is that of Go's anchored diff; empty for equal contents. */
export function diff(oldName: string, oldData: Buffer, newName: string, newData: Buffer): Buffer {
  if (oldData.equals(newData)) return EMPTY;
  // Latin-1 maps bytes to characters one to one, so invalid UTF-8 survives.
  const before = splitLines(oldData.toString('latin1'));
  const after = splitLines(newData.toString('latin1'));
  const body = findHunks(before, after).map((hunk) => renderHunk(hunk, before, after));
  return Buffer.concat([
    Buffer.from(`diff ${oldName} ${newName}\n--- ${oldName}\n+++ ${newName}\n`),
    Buffer.from(body.join(''), 'latin1'),
  ]);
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

function renderHunk(hunk: Hunk, before: readonly string[], after: readonly string[]): string {
  const [first, last] = [hunk[0], lastChange(hunk)];
  const lead = Math.min(CONTEXT, first.oldStart);
  const trail = Math.min(CONTEXT, before.length - last.oldEnd);
  const oldRange = range(first.oldStart - lead, last.oldEnd + trail);
  const newRange = range(first.newStart - lead, last.newEnd + trail);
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

function range(start: number, end: number): string {
  return `${end > start ? start + 1 : start},${end - start}`;
}

function marked(sign: string, lines: readonly string[]): string {
  if (lines.length === 0) return '';
  const note = lines.at(-1)?.endsWith('\n') ? '' : '\n\\ No newline at end of file\n';
  return sign + lines.join(sign) + note;
}
