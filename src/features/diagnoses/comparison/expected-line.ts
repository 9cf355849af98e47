// Why a line of expected output, with its wildcards, did not match.
import { invalidByte } from '../../../util/bytes';
import { isOneEditApart } from '../../../util/spelling';
import type { Rule } from '../rule';

export interface DifferingLine {
  readonly source: string;
  /** Its plain text, between the wildcards. */
  readonly texts: readonly string[];
  /** The line that an update would write in its place, if any. */
  readonly replacement: string | undefined;
  /** Why a line between slashes is no regular expression. */
  readonly regexpFault: string | undefined;
  /** The names in its `{{name}}` that have no value. */
  readonly uncaptured: readonly string[];
  /** The names that `[NAME]` can have. */
  readonly defined: readonly string[];
  isInOutput(text: string): boolean;
}

const NAME_IN_BRACKETS = /\[([A-Za-z_][\w-]*)\]/g;
const labels = (text: string): number => text.match(NAME_IN_BRACKETS)?.length ?? 0;

export const undefinedPattern: Rule<DifferingLine> = {
  name: 'undefined-pattern',
  check({ source, texts, replacement, defined, isInOutput }) {
    if (source.endsWith(' (esc)')) return undefined;
    for (const [token, name = ''] of texts.join('\n').matchAll(NAME_IN_BRACKETS)) {
      if (isInOutput(token)) continue;
      const meant = defined.find(
        (known) => known.toLowerCase() === name.toLowerCase() || isOneEditApart(known, name),
      );
      if (meant) return `no pattern is named ${name} (did you mean [${meant}]?)`;
      // Programs print labels such as [INFO] and [options], which change into others or go.
      if (replacement === undefined || labels(replacement) >= labels(source)) continue;
      if (/[a-z]/.test(name) && !isValueAt(source.indexOf(token), source, replacement)) continue;
      return `no pattern is named ${name}, so ${token} was compared as text; define it in the "patterns" param, or in a page's front matter`;
    }
    return undefined;
  },
};

const isValueAt = (at: number, source: string, line: string): boolean =>
  line.startsWith(source.slice(0, at)) && /^\S*\d/.test(line.slice(at));

export const EXPECTED_LINE_HINTS: readonly Rule<DifferingLine>[] = [
  {
    name: 'expected-not-utf8',
    check: ({ source }) =>
      invalidByte(source) === undefined
        ? undefined
        : 'the expected output is not valid UTF-8; save the file as UTF-8',
  },
  {
    name: 'expected-no-break-space',
    check: ({ source }) =>
      source.includes('\u00a0') ? 'the expected output has a no-break space (U+00A0)' : undefined,
  },
  {
    name: 'expected-unicode-form',
    check({ texts, isInOutput }) {
      const isTwin = (text: string, form: string): boolean =>
        !isInOutput(text) && isInOutput(text.normalize(form));
      const accented = texts.filter((text) => /[^ -~]/.test(text));
      const form = ['NFC', 'NFD'].find((one) => accented.some((text) => isTwin(text, one)));
      return (
        form &&
        `the output has the same text with its accents composed differently: it is Unicode ${form}, not ${form === 'NFC' ? 'NFD' : 'NFC'}`
      );
    },
  },
  {
    name: 'bad-regexp-line',
    check: ({ source, regexpFault }) =>
      regexpFault && `${source} was compared as text, since it is not RE2 syntax: ${regexpFault}`,
  },
  {
    name: 'bare-ellipsis',
    check: ({ texts, isInOutput }) =>
      texts.some((text) => text.includes('...')) && !isInOutput('...')
        ? 'within a line, "..." is text; the wildcard is "[..]"'
        : undefined,
  },
  undefinedPattern,
  {
    name: 'uncaptured-name',
    check: ({ uncaptured: [name] }) =>
      name && `no earlier command captured {{${name}}}; a capture is written {{${name}:*}}`,
  },
];
