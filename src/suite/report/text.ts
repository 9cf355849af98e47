import path from 'node:path';
import { styleText } from 'node:util';

// CI systems read commands in a job's output, so text that is not ours passes through here.
// GitHub takes `::name::` at a line's start, after any blanks. The other forms count anywhere.

/** The second `#` of GitHub's `##[`, Azure's `##vso` and TeamCity's `##teamcity[`. */
const COMMAND_MARK = /(?<=#)#(?=\[|vso|teamcity\[)/g;
const ORDINARY_START = /^(?:[\w.-]|[^\0-\x7f\s])+(?:$|[\\/])|^<stdin>$/;

export const BAR = '| ';
export const unpainted: Paint = (_colour, text) => text;

/** Breaks up CI commands, by spelling one of their characters as the format allows. */
export function defuse(text: string, spelling = '\\#'): string {
  return text.replace(COMMAND_MARK, spelling);
}

/** Lines that may be printed behind something of ours. */
export function linesOf(text: string): string[] {
  return defuse(visible(text)).replace(/\n$/, '').split('\n');
}

/** Text that may be printed in the middle of a line. */
export function oneLine(text: string): string {
  return defuse(visible(text)).replaceAll('\n', '\u240a');
}

/** A test's or a group's name, which a test runner may put at the start of a line. */
export function title(name: string): string {
  return oneLine(name).replace(/^(\s*):(?=:)/, '$1:\\');
}

/** `file:line`, in a form that may start a line. */
export function place(file: string, line = 0): string {
  const isOrdinary = ORDINARY_START.test(file) || path.isAbsolute(file);
  return `${isOrdinary ? '' : './'}${oneLine(file)}${line > 0 ? `:${line}` : ''}`;
}

/** `label: text`, with any further lines of the text behind a bar. */
export function labelled(label: string, text: string, paint = unpainted): string[] {
  const [first, ...rest] = linesOf(text);
  return [`${paint('yellow', `${label}:`)} ${first}`, ...rest.map((line) => BAR + line)];
}

/** JSON that is YAML too, with nothing in it that a reader takes for a line's end or a command. */
export function quoted(value: unknown): string {
  const escaped = JSON.stringify(value).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return defuse(escaped, '\\u0023');
}

/** Replaces control characters, but for tab and newline, with their Unicode pictures. */
export function visible(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]|[\u2028\u2029\ufffe\uffff\p{Surrogate}]/gu, (character) => {
    const code = character.charCodeAt(0);
    if (code < 0x20) return String.fromCharCode(0x2400 + code);
    if (code === 0x2028 || code === 0x2029) return '\u2424';
    return code === 0x7f ? '\u2421' : '\ufffd';
  });
}

export type Colour = 'red' | 'green' | 'yellow' | 'cyan' | 'dim' | 'bold';
export type Paint = (colour: Colour, text: string) => string;

export function usesColour(isTerminal: boolean, env = process.env): boolean {
  if (env.NO_COLOR) return false;
  if (env.FORCE_COLOR !== undefined) return !['0', 'false'].includes(env.FORCE_COLOR);
  return isTerminal && env.TERM !== 'dumb';
}

export function painter(enabled: boolean): Paint {
  if (!enabled) return (_colour, text) => text;
  // Newer versions of Node would decide for themselves whether the stream takes colour.
  const style = styleText as (colour: Colour, text: string, options: object) => string;
  return (colour, text) => text && style(colour, text, { validateStream: false });
}
