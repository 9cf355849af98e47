// Cuts large contents into pieces of which each can be compared alone. Equal bytes between the
// pieces are passed over without being split into lines, and so is what would not be shown.
import { countNewlines, LF, splitLines } from '../../util/bytes';
import { commonRuns } from './common-runs';

/** Lines of both sides, and how many come before them. */
export interface Piece {
  readonly before: readonly string[];
  readonly after: readonly string[];
  readonly oldOffset: number;
  readonly newOffset: number;
}

/** What is left of both sides where no more pieces are cut. */
export interface Rest {
  readonly oldData: Buffer;
  readonly newData: Buffer;
  readonly oldOffset: number;
  readonly newOffset: number;
}

const CHUNK = 2 ** 16;
const WINDOWS = [2 ** 11, 2 ** 14, 2 ** 17, 2 ** 19];
const MOST_READ = 2 ** 22;

export const linesOf = (data: Buffer): string[] => splitLines(data.toString('latin1'));

/** How many bytes are the same at the start of both, or at their ends. */
export function sharedBytes(a: Buffer, b: Buffer, side: 'start' | 'end'): number {
  const most = Math.min(a.length, b.length);
  const part = (data: Buffer, from: number, to: number): Buffer =>
    side === 'start'
      ? data.subarray(from, to)
      : data.subarray(data.length - to, data.length - from);
  let shared = 0;
  for (const step of [CHUNK, 256, 1]) {
    const isShared = (): boolean =>
      part(a, shared, shared + step).equals(part(b, shared, shared + step));
    while (shared + step <= most && isShared()) shared += step;
  }
  return shared;
}

/** The start of the line that is `count` lines above the one with the byte `at`. */
function linesBack(data: Buffer, at: number, count: number): number {
  let start = at + 1;
  for (let line = 0; line <= count && start > 0; line++)
    start = start < 2 ? 0 : data.lastIndexOf(LF, start - 2) + 1;
  return start;
}

function windowOf(data: Buffer, size: number): string[] {
  return linesOf(data.length <= size ? data : data.subarray(0, data.lastIndexOf(LF, size) + 1));
}

const sizeOf = (lines: readonly string[]): number =>
  lines.reduce((sum, line) => sum + line.length, 0);

/** The first change with its context, if the two sides agree again within `size` bytes. */
function firstPiece(
  { oldData, newData }: Rest,
  size: number,
  context: number,
): [string[], string[]] | undefined {
  const [before, after] = [windowOf(oldData, size), windowOf(newData, size)];
  if (Math.max(oldData.length, newData.length) <= size) return [before, after];
  const run = commonRuns(before, after).find(
    (one) => one.old + one.new > 0 && one.length >= 2 * context,
  );
  return run && [before.slice(0, run.old + context), after.slice(0, run.new + context)];
}

export function cutUp(
  oldData: Buffer,
  newData: Buffer,
  context: number,
): { pieces: Piece[]; rest?: Rest } {
  const pieces: Piece[] = [];
  let rest: Rest = { oldData, newData, oldOffset: 0, newOffset: 0 };
  const drop = (oldBytes: number, newBytes: number, oldLines: number, newLines: number): Rest => ({
    oldData: rest.oldData.subarray(oldBytes),
    newData: rest.newData.subarray(newBytes),
    oldOffset: rest.oldOffset + oldLines,
    newOffset: rest.newOffset + newLines,
  });
  for (let read = 0; ; ) {
    const shared = sharedBytes(rest.oldData, rest.newData, 'start');
    if (shared === rest.oldData.length && shared === rest.newData.length) return { pieces };
    const equal = linesBack(rest.oldData, shared, context);
    const equalLines = countNewlines(rest.oldData.subarray(0, equal));
    rest = drop(equal, equal, equalLines, equalLines);
    let piece: [string[], string[]] | undefined;
    for (const size of WINDOWS) {
      if (piece || read > MOST_READ) break;
      piece = firstPiece(rest, size, context);
      read += size;
    }
    if (!piece) return { pieces, rest };
    const [before, after] = piece;
    pieces.push({ before, after, oldOffset: rest.oldOffset, newOffset: rest.newOffset });
    rest = drop(sizeOf(before), sizeOf(after), before.length, after.length);
  }
}
