// Lines that stand among the expected output, but that a person may have meant as something else.
import { goQuote } from '../../../util/go-strings';
import type { FileRule, Rule } from '../../diagnoses/rule';
import { REPLACED_LINE_WARNINGS, type ReplacedLine } from '../../diagnoses/update/replaced-line';
import { COMMENT, COMMENT_ADVICE } from './failed-command';
import type { PageView } from './page';

/** What pasting from a web page or a terminal makes of `$ `. */
const ODD_PROMPT = /^(?:\$(?! )[\s\p{Cf}]+|\p{Cf}+\$\s+|＄\s*)\S/u;

const NOT_A_COMMAND = 'a command starts with "$" and a plain space, in the first column';

/** Such a line is expected output, so that a wildcard or an update would hide that it never ran. */
export const nearPrompt: FileRule<PageView> = {
  name: 'near-prompt',
  check: ({ fences }) =>
    fences.flatMap(({ line, body, role }) =>
      role !== 'console'
        ? []
        : body.flatMap((text, index) => {
            if (!ODD_PROMPT.test(text)) return [];
            const message = `${goQuote(text)} is read as output: ${NOT_A_COMMAND}, not ${oddity(text)}`;
            return [{ line: line + 1 + index, message }];
          }),
    ),
};

function oddity(text: string): string {
  if (text.startsWith('$\t')) return 'a tab';
  return text.startsWith('$\u00a0') ? 'a no-break space' : 'a character that looks like one';
}

export interface Loss {
  /** An expected line that the output lacks, which an update would remove or replace. */
  readonly text: string;
  /** Whether the output has a line of this form, which shows that the program prints such lines. */
  prints(form: RegExp): boolean;
}

function ownText(name: string, form: RegExp, why: (text: string) => string): Rule<Loss> {
  return {
    name,
    check: ({ text, prints }) =>
      form.test(text) && !prints(form) ? `${goQuote(text)} ${why(text)}` : undefined,
  };
}

const asCommand = (): string => `may be a command, but ${NOT_A_COMMAND}`;

export const OWN_TEXT: readonly Rule<Loss>[] = [
  ownText('odd-prompt', ODD_PROMPT, (text) => `${asCommand()}, not ${oddity(text)}`),
  ownText('indented-prompt', /^\s+\$\s+\S/, asCommand),
  ownText('prompt-without-space', /^\$[a-z./]/, asCommand),
  ownText(
    'other-sign',
    /^(?:%|\\\$|\$\$|[\u276f\u203a\u00bb\u03bb\u25b6\u279c]|PS(?: \S+)?>)\s+[\w./~]|^[A-Z]:\\\S*> ?\w/,
    asCommand,
  ),
  // As `(venv) $`, `[me@host ~]$`, `me@host:~/app$`, `me@host app %` and `bash-5.2$`.
  ownText(
    'long-prompt',
    /^(?:\([\w.-]+\) ?)?(?:\[[^\]]{1,80}\] ?[$#]|[\w.-]+@[\w.-]+(?:[: ]\S+)? ?[$%#]|(?:[\w~/][\w~/:.-]* ?)?\$)\s+[\w./~]*[A-Za-z]/,
    asCommand,
  ),
  ownText(
    'odd-continuation',
    /^>(?! )\s+\S/,
    () => 'may be part of a command, but such a line starts with ">" and a plain space',
  ),
  ownText(
    'conflict-marker',
    /^(?:<{7}|>{7}|\|{7})(?: |$)/,
    () => 'marks a merge conflict; keep one side, and remove the markers',
  ),
  ownText(
    'heading',
    /^#{2,6} \p{L}/u,
    () => 'may be a heading of the page, below a fence that lacks its closing marker',
  ),
];

/** Only for pages: in a script, such an update is refused. */
const removedComment: Rule<ReplacedLine> = {
  name: 'removed-comment',
  check: ({ source, replacement }) =>
    replacement === undefined && COMMENT.test(source)
      ? `the update removed "${source}"; ${COMMENT_ADVICE}`
      : undefined,
};

export const PAGE_LINE_WARNINGS = [removedComment, ...REPLACED_LINE_WARNINGS];
