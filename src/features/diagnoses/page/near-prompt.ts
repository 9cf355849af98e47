import { goQuote } from '../../../util/go-strings';
import type { FileRule } from '../rule';
import type { PageView } from './page';

/** What pasting from a web page or a terminal makes of `$ `. */
export const ODD_PROMPT = /^(?:\$(?! )[\s\p{Cf}]+|\p{Cf}+\$\s+|＄\s*)\S/u;

export const NOT_A_COMMAND = 'a command starts with "$" and a plain space, in the first column';

/** Such a line is expected output, so that a wildcard or an update would hide that it never ran. */
export const nearPrompt: FileRule<PageView> = {
  name: 'near-prompt',
  check: ({ fences }) =>
    fences.flatMap(({ line, body, role }) =>
      role !== 'transcript'
        ? []
        : body.flatMap((text, index) => {
            if (!ODD_PROMPT.test(text)) return [];
            const message = `${goQuote(text)} is read as output: ${NOT_A_COMMAND}, not ${oddity(text)}`;
            return [{ line: line + 1 + index, message }];
          }),
    ),
};

export function oddity(text: string): string {
  if (text.startsWith('$\t')) return 'a tab';
  return text.startsWith('$\u00a0') ? 'a no-break space' : 'a character that looks like one';
}
