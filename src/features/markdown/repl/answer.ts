// Reads what a REPL has written: whether it waits for more, and what of it is the answer.

import { toBuffer } from '../../../util/bytes';
import { visibleLines } from '../../match/output-lines';

// OSC 133, by which a program tells a terminal that a prompt starts or a command has ended.
const PROMPT_MARK = '\x1b]133;A';
const END_MARK = '\x1b]133;D';
/** How much of a typed line's end is looked for: a line editor may echo no more of a long one. */
const ECHO_LENGTH = 16;
const TAIL_BYTES = 4096;

/** With the last line, blanks and all, even if it is empty. */
function linesOf(output: Buffer): string[] {
  const lines = visibleLines(Buffer.concat([output, Buffer.from('#')]));
  return [...lines.slice(0, -1), (lines.at(-1) ?? '').slice(0, -1)];
}

/** The text after the last newline, which is the prompt if the program is waiting. */
export const promptOf = (output: Buffer): string =>
  linesOf(output.subarray(-TAIL_BYTES)).at(-1) ?? '';

export const marksPrompt = (output: Buffer): boolean => output.includes(PROMPT_MARK);

/** Where the program says that the command has ended, and with what status. */
export function markedEnd(output: Buffer): { at: number; status: number } | undefined {
  const at = output.indexOf(END_MARK, -TAIL_BYTES);
  if (at < 0) return undefined;
  const [, status = 0] = /^;(\d+)/.exec(output.toString('latin1', at + END_MARK.length)) ?? [];
  return { at, status: Number(status) };
}

/** What follows a terminal's echo of the typed line. Nothing while that is still coming. */
export function afterEcho(output: Buffer, typed: string): Buffer {
  const end = output.indexOf('\n');
  const first = linesOf(output.subarray(0, end < 0 ? TAIL_BYTES : end))
    .join('')
    .trimEnd();
  if (end < 0) return typed.startsWith(first) ? output.subarray(output.length) : output;
  // With the echo off, as for a password, there is at most the newline.
  const isEcho = first === '' || first.includes(typed.trimEnd().slice(-ECHO_LENGTH));
  return isEcho ? output.subarray(end + 1) : output;
}

/** Without the next prompt. Since that may differ from the first, it is any last line with no end. */
export function withoutPrompt(output: Buffer, prompt: string): Buffer {
  const start = output.lastIndexOf('\n') + 1;
  const last = promptOf(output);
  // Output that lacks its newline shares the line.
  const rest = last.endsWith(prompt) ? last.slice(0, -prompt.length) : '';
  return Buffer.concat([output.subarray(0, start), toBuffer(/\w/.test(rest) ? `${rest}\n` : '')]);
}
