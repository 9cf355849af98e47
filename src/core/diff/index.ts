import { countNewlines, EMPTY, endsLine, LF, toBuffer } from '../../util/bytes';
import { commonRuns } from './common-runs';
import { cutUp, linesOf, type Piece, type Rest, sharedBytes } from './large';

/** Keeps the two ends of what is longer than `limit`, and says what it left out. */
export type Clip = (data: Buffer, limit: number) => string;

const MOST_EXACT_BYTES = 2 ** 23;
const MOST_EXACT_LINES = 2 ** 18;
const SHOWN_OF_REST = 2 ** 16;

/**
 * A unified diff; empty for equal contents. Its text is that of Go's anchored diff, unless the
 * contents are large: then only so much is worked out as can be shown.
 */
export function diff(
  oldName: string,
  oldData: Buffer,
  newName: string,
  newData: Buffer,
  clip: Clip = (data, limit) => data.toString('utf8', 0, limit),
): Buffer {
  if (oldData.equals(newData)) return EMPTY;
  const isOrdinary =
    oldData.length + newData.length <= MOST_EXACT_BYTES &&
    countNewlines(oldData) + countNewlines(newData) <= MOST_EXACT_LINES;
  const { pieces, rest } = isOrdinary
    ? {
        pieces: [{ before: linesOf(oldData), after: linesOf(newData), oldOffset: 0, newOffset: 0 }],
        rest: undefined,
      }
    : cutUp(oldData, newData, CONTEXT);
  return Buffer.concat([
    Buffer.from(`diff ${oldName} ${newName}\n--- ${oldName}\n+++ ${newName}\n`),
    // Latin-1 maps bytes to characters one to one, so invalid UTF-8 survives.
    Buffer.from(pieces.map(hunksFor).join('') + (rest ? lastHunk(rest, clip) : ''), 'latin1'),
  ]);
}

/** One side gives way to the other, but for the lines with which both start or end. */
function lastHunk({ oldData, newData, oldOffset, newOffset }: Rest, clip: Clip): string {
  const lead = oldData.subarray(0, sharedBytes(oldData, newData, 'start')).lastIndexOf(LF) + 1;
  const [before, after] = [oldData.subarray(lead), newData.subarray(lead)];
  const tail = before.subarray(before.length - sharedBytes(before, after, 'end'));
  const unshown = tail.length - (tail.indexOf(LF) + 1 || tail.length);
  const show = (sign: string, data: Buffer): string => marked(sign, linesOf(twoEnds(data, clip)));
  const span = (data: Buffer, offset: number): string => {
    const shown = data.subarray(0, data.length - unshown);
    return range(offset, offset + countNewlines(shown) + (endsLine(shown) ? 0 : 1));
  };
  return [
    `@@ -${span(oldData, oldOffset)} +${span(newData, newOffset)} @@\n`,
    show(' ', oldData.subarray(0, lead)),
    show('-', before.subarray(0, before.length - unshown)),
    show('+', after.subarray(0, after.length - unshown)),
  ].join('');
}

/** Cut between lines, where they are short enough. */
function twoEnds(data: Buffer, clip: Clip): Buffer {
  if (data.length <= SHOWN_OF_REST) return data;
  const headEnd = data.lastIndexOf(LF, SHOWN_OF_REST / 2) + 1;
  const tailStart = data.indexOf(LF, -SHOWN_OF_REST / 2) + 1;
  if (headEnd === 0 || tailStart === 0 || tailStart === data.length)
    return toBuffer(clip(data, SHOWN_OF_REST));
  const note = Buffer.from(`[... ${tailStart - headEnd} bytes omitted ...]\n`);
  return Buffer.concat([data.subarray(0, headEnd), note, data.subarray(tailStart)]);
}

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
function hunksFor(piece: Piece): string {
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
