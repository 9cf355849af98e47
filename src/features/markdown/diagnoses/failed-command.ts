// Likely causes of the failure of a page's command, which its diff does not show.
import { goQuote } from '../../../util/go-strings';
import type { Rule } from '../../diagnoses/rule';

export interface Ran {
  readonly stdout: Buffer;
  readonly stderr: Buffer;
  readonly status: number;
}

export interface FailedCommand extends Ran {
  readonly text: string;
  /** Its lines in the fence that are read as something other than output. */
  readonly syntax: readonly string[];
  readonly expected: readonly string[];
  /** The lines at the start of what it printed. */
  readonly printed: ReadonlySet<string>;
  /** How the page would spell this line of output. */
  asOutput(line: string): string;
  /** Whether the path exists from the page's folder, and not from where commands run. */
  liesBesidePage(file: string): boolean;
}

export const COMMENT = /^\s*# /;
export const COMMENT_ADVICE =
  'a line that starts with "#" is output; write a comment as "$ # text"';
export const MESSAGE_BYTES = 65_536;

const PARSE_ERROR =
  /^(?:ba)?sh: (?:\d+: )?eval: .*(?:syntax|unexpected)|^bash: (?:-c: .*syntax|.*: here-document )|^\/bin\/sh: .*syntax error/im;
const NOT_FOUND = /^(?:\/bin\/|ba)?sh: .*(?:not found|No such file or directory)$/m;
const NOT_FOUND_STATUS = 127;

const said = ({ stdout, stderr }: Ran, message: RegExp): boolean =>
  [stdout, stderr].some((data) => message.test(data.subarray(-MESSAGE_BYTES).toString()));

/** Why the shell could not run a command as it is written. An update must not record that. */
export const NOT_RUN: readonly Rule<Ran>[] = [
  {
    name: 'unparsable',
    check: (ran) =>
      said(ran, PARSE_ERROR)
        ? 'the shell could not parse the command; if it has more lines, start each with "> "'
        : undefined,
  },
  {
    name: 'no-program',
    check: (ran) =>
      ran.status === NOT_FOUND_STATUS && said(ran, NOT_FOUND)
        ? 'the shell could not find a program; if the page means to show that, give it the status 127'
        : undefined,
  },
];

/** For a command that names a file as if it ran in the page's folder. It explains all the rest. */
export const misplacedFile: Rule<FailedCommand> = {
  name: 'misplaced-file',
  check({ status, text, liesBesidePage }) {
    if (status === 0) return undefined;
    const file = text
      .split(/[\s'"<>|;&()=]+/)
      .find((word) => /^[\w.].*[./]/.test(word) && liesBesidePage(word));
    return (
      file &&
      `${file} lies beside the page, but commands run in a new directory; write $ROOT/${file}, or list it in "fixtures"`
    );
  },
};

const outputAsSyntax: Rule<FailedCommand> = {
  name: 'output-as-syntax',
  check({ syntax, printed, asOutput }) {
    const misread = syntax.find((text) => text.trim() && printed.has(text.trimEnd()));
    return (
      misread && `${goQuote(misread)} is read as syntax; as output, write "${asOutput(misread)}"`
    );
  },
};

/** The line that was not meant as a command is itself not found. */
const outputAsCommand: Rule<FailedCommand> = {
  name: 'output-as-command',
  check: ({ text, status, asOutput }) =>
    text.includes('\n') && status === NOT_FOUND_STATUS
      ? `a "> " line below a command is part of it; if it is output, write "${asOutput('> text')}"`
      : undefined,
};

const commentAsOutput: Rule<FailedCommand> = {
  name: 'comment-as-output',
  check: ({ expected, printed }) =>
    expected.some((text) => COMMENT.test(text) && !printed.has(text)) ? COMMENT_ADVICE : undefined,
};

const statusAsOutput: Rule<FailedCommand> = {
  name: 'status-as-output',
  check({ expected, printed }) {
    const form = /^\s*(?:[[(]?(?:exit|status)(?: code| status)?[:=]? ?(\d+)[\])]?|\?(\d+))\s*$/i;
    const line = expected.find((text) => form.test(text) && !printed.has(text));
    const status = line && /\d+/.exec(line)?.[0];
    return (
      line &&
      `${goQuote(line)} is read as output; a status is written "? ${status}", or "[${status}]"`
    );
  },
};

export const COMMAND_HINTS: readonly Rule<FailedCommand>[] = [
  ...NOT_RUN,
  outputAsSyntax,
  outputAsCommand,
  commentAsOutput,
  statusAsOutput,
];
