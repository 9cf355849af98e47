import { shellQuote } from '../../../util/shell-quote';
import type { CommandLine } from '../programs';
import { interpreterOf } from './command';

/** A few at a time, to keep file names short. */
const NOT_ASCII = /\P{ASCII}{1,8}/gu;

const forBatch = (word: string): string =>
  `"${word.replace(/(\\*)("|$)/g, '$1$1$2$2').replaceAll('%', '%%')}"`;

/** The files, by name, through which Windows programs start a program under test. */
export function windowsShims(name: string, command: CommandLine): Map<string, string> {
  const [file, ...args] = command;
  const { text, spellings } = batchFile([...(interpreterOf(file) ?? []), ...command]);
  const files = new Map(spellings.map((spelling) => [spelling, ''])).set(`${name}.cmd`, text);
  // Under such a name, Windows would take a shell script for a program of its own.
  if (/\.(?:exe|com|bat|cmd)$/i.test(name)) return files;
  // This answers to `hello$exe`, since the endings of PATHEXT are tried on that too.
  files.set(`${name}.exe.cmd`, text);
  const words = shellQuote(file.replaceAll('\\', '/'), ...args);
  return files.set(name, `#!/bin/sh\nexec ${words} "$@"\n`);
}

/**
 * cmd reads a batch file in the console's code page, whichever that is, but file names in Unicode.
 * So the text is ASCII, and takes other letters from the extensions of empty files, its `spellings`.
 */
function batchFile(command: readonly string[]): { text: string; spellings: string[] } {
  const line = command.map(forBatch).join(' ');
  const pieces = [...new Set(line.match(NOT_ASCII))];
  if (pieces.length === 0) return { text: `@${line} %*\r\n`, spellings: [] };
  const stem = (piece: string): string => `spelling-${Buffer.from(piece).toString('hex')}`;
  const spelt = line.replace(NOT_ASCII, (piece) => `%piece${pieces.indexOf(piece)}:~1%`);
  const lines = [
    '@setlocal EnableExtensions DisableDelayedExpansion',
    // Outside a subroutine, %~dp0 is wrong if the file was called by a quoted name.
    '@call :spell',
    `@endlocal & ${spelt} %*`,
    '@exit /b %errorlevel%',
    ':spell',
    ...pieces.map(
      (piece, index) => `@for /r "%~dp0." %%f in (${stem(piece)}.*) do @set "piece${index}=%%~xf"`,
    ),
  ];
  return {
    text: `${lines.join('\r\n')}\r\n`,
    spellings: pieces.map((piece) => `${stem(piece)}.${piece}`),
  };
}
