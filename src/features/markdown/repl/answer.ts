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

/** How sure it is that a last line with no end is a prompt, given the program's first. */
export function promptLikelihood(last: string, first: string): 'sure' | 'perhaps' | 'no' {
  if (last === '') return 'no';
  if (last.endsWith(first) || /(?<![=\d])[>$#%] ?$|\d> ?$|^[.|\s]+$/.test(last)) return 'sure';
  const isProgress = /(?:\.\.|\u2026|\d ?%|=>? *\])\s*$|^\s*[\u2800-\u28ff]/.test(last);
  return isProgress ? 'no' : 'perhaps';
}

// Readline turns bracketed paste off once it has a line, and goes back to the start of the row.
const PASTE_MODE_OFF = '\x1b[?2004l\r';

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
  // A line editor echoes a tab as spaces, as a bell or not at all.
  const squeezed = (text: string): string => text.replace(/[\s\p{Cc}]/gu, '');
  const first = squeezed(linesOf(output.subarray(0, end < 0 ? TAIL_BYTES : end)).join(''));
  if (end < 0) return squeezed(typed).startsWith(first) ? output.subarray(output.length) : output;
  // With the echo off, as for a password, there is at most the newline.
  const isEcho = first === '' || first.includes(squeezed(typed).slice(-ECHO_LENGTH));
  const rest = isEcho ? output.subarray(end + 1) : output;
  const start = rest.toString('latin1', 0, PASTE_MODE_OFF.length);
  return start === PASTE_MODE_OFF ? rest.subarray(start.length) : rest;
}

/** Without the next prompt. Since that may differ from the first, it is any last line with no end. */
export function withoutPrompt(output: Buffer, prompt: string): Buffer {
  const start = output.lastIndexOf('\n') + 1;
  const last = promptOf(output);
  // Output that lacks its newline shares the line.
  const rest = last.endsWith(prompt) ? last.slice(0, -prompt.length) : '';
  return Buffer.concat([output.subarray(0, start), toBuffer(/\w/.test(rest) ? `${rest}\n` : '')]);
}
