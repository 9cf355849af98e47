// Likely causes of a command's failure, which its diff does not show.
import path from 'node:path';
import type { Script } from '../../engine/script';
import { visibleLines } from '../../expect/output-lines';
import { textPart, type Vocabulary } from '../../expect/template';
import { writeLine } from '../../expect/write-line';
import { tryStat } from '../../system/files';
import { goQuote } from '../../text/go-strings';
import type { Fence } from '../page/parse-page';
import type { Result } from '../shell/shell';
import { COMMENT, COMMENT_ADVICE, type Command } from './parse-console';

const PARSE_ERROR =
  /^(?:ba)?sh: (?:\d+: )?eval: .*(?:syntax|unexpected)|^bash: .*: here-document /im;
const NOT_FOUND = /^(?:ba)?sh: .*(?:not found|No such file or directory)$/m;
const NOT_FOUND_STATUS = 127;
const MESSAGE_BYTES = 65_536;

/** Why the shell could not run a command as it is written. An update must not record that. */
export function whyNotRun({ stdout, stderr, status }: Result): string | undefined {
  const said = (message: RegExp): boolean =>
    [stdout, stderr].some((data) => message.test(data.subarray(-MESSAGE_BYTES).toString()));
  if (said(PARSE_ERROR)) {
    return 'the shell could not parse the command; if it has more lines, start each with "> "';
  }
  if (status !== NOT_FOUND_STATUS || !said(NOT_FOUND)) return undefined;
  return 'the shell could not find a program; if the page means to show that, write "? 127"';
}

export function hintsFor(
  command: Command,
  fence: Fence,
  result: Result,
  vocabulary: Vocabulary,
): string[] {
  const asOutputLine = (line: string): string => writeLine([textPart(line.trimEnd())], vocabulary);
  const printed = new Set([result.stdout, result.stderr].flatMap(visibleLines));
  const outputIndexes = new Set(command.stdout.map(({ index }) => index));
  const first = command.line - fence.line;
  const misread = fence.body
    .slice(first, command.lastIndex + 1)
    .find(
      (text, offset) =>
        text.trim() && !outputIndexes.has(first + offset) && printed.has(text.trimEnd()),
    );
  const hasComment = command.stdout.some(({ text }) => COMMENT.test(text) && !printed.has(text));
  // The line that was not meant as a command is itself not found.
  const ranOutput = command.endIndex >= first && result.status === NOT_FOUND_STATUS;
  return [
    whyNotRun(result),
    misread && `${goQuote(misread)} is read as syntax; as output, write "${asOutputLine(misread)}"`,
    ranOutput &&
      'a "> " line below a command is part of it; if it is output, write "\\> text (esc)"',
    hasComment && COMMENT_ADVICE,
  ].filter((hint) => typeof hint === 'string');
}

/** For a command that failed, and names a file as if it ran in the page's folder. */
export function misplacedFile(script: Script, root: string, command: Command): string | undefined {
  const isIn = (dir: string, word: string): boolean => !!tryStat(path.join(dir, word));
  const file = command.text
    .split(/[\s'"<>|;&()=]+/)
    .find((word) => /^[\w.].*[./]/.test(word) && isIn(root, word) && !isIn(script.workDir, word));
  if (file === undefined) return undefined;
  return `${file} lies beside the page, but commands run in a new directory; write $ROOT/${file}, or list it in "fixtures"`;
}
