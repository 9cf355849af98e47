import { countNewlines, LF, toText } from '../../util/bytes';
import type { Pausable } from './pausable';

const ESC = '\x1b';
const BELL = '\x07';
// Colours and cursor movements, then titles and links.
const TERMINAL_CODES = new RegExp(
  `${ESC}\\[[0-?]*[ -/]*[@-~]|${ESC}\\][^${BELL}${ESC}\\n]*(?:${BELL}|${ESC}\\\\)`,
  'g',
);

// What `tput sgr0` prints beside a colour code, to choose the usual character set.
const RESETS = new RegExp(`${ESC}\\(B|\\x0f`, 'g');

export const withoutResets = (text: string): string => text.replace(RESETS, '');

const BLOCK_BYTES = 2 ** 16;

/** Lines by their index. An array will do. */
export interface Lines {
  readonly length: number;
  at(index: number): string | undefined;
}

function plainText(output: Buffer): string {
  if (!output.includes(ESC) && !output.includes(0x0f)) return toText(output);
  const plain = withoutResets(output.toString('latin1').replace(TERMINAL_CODES, ''));
  return toText(Buffer.from(plain, 'latin1'));
}

const trimmedLines = (text: string): string[] =>
  text.split(/\r\n?|\n/).map((line) => line.trimEnd());

/** Output without what a page cannot show: colours, and blanks at the end of a line or of all. */
export function visibleLines(output: Buffer): string[] {
  const text = plainText(output).trimEnd();
  return text === '' ? [] : trimmedLines(text);
}

interface Block {
  readonly data: Buffer;
  readonly firstLine: number;
}

/** The visible lines of output of any size. Only the block that is being read is held as text. */
export function* readLines(output: Buffer): Pausable<Lines> {
  if (output.length <= BLOCK_BYTES) return visibleLines(output);
  const pieces: Buffer[] = [];
  for (let start = 0; start < output.length; ) {
    const end = output.indexOf(LF, start + BLOCK_BYTES) + 1 || output.length;
    pieces.push(output.subarray(start, end));
    start = end;
  }
  let last: string[] = [];
  while (last.length === 0 && pieces.length > 0) {
    last = visibleLines(pieces.pop() as Buffer);
    yield;
  }
  const blocks: Block[] = [];
  let counted = 0;
  for (const data of pieces) {
    blocks.push({ data, firstLine: counted });
    counted += data.includes('\r') ? trimmedLines(plainText(data)).length - 1 : countNewlines(data);
    yield;
  }
  let open = { firstLine: counted, lines: last };
  return {
    length: counted + last.length,
    at(index) {
      if (index >= counted) return last[index - counted];
      if (index < open.firstLine || index >= open.firstLine + open.lines.length) {
        const { data, firstLine } = blocks.findLast((block) => block.firstLine <= index) as Block;
        open = { firstLine, lines: trimmedLines(plainText(data)).slice(0, -1) };
      }
      return open.lines[index - open.firstLine];
    },
  };
}

export function linesBetween(lines: Lines, from: number, to: number): string[] {
  return Array.from({ length: to - from }, (_, offset) => lines.at(from + offset) as string);
}
