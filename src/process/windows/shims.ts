import type { CommandLine } from '../programs';

/** The files, by name, through which Windows programs start a program under test. */
export function windowsShims(name: string, command: CommandLine): Map<string, string> {
  const words = command.map((word) => `"${word.replaceAll('%', '%%')}"`);
  return new Map([[`${name}.cmd`, `@${words.join(' ')} %*\r\n`]]);
}
