// Differences between two contents that a diff cannot show.

import { isUtf8 } from 'node:buffer';
import type { Content } from '../../../core/line';
import { toText, withFinalNewline } from '../../../util/bytes';
import { firstMessage, type Rule } from '../rule';
import { LARGEST_EXPLAINED, withoutCR, withoutEscapes } from './content';

export interface Difference {
  readonly actual: Content;
  readonly expected: Content;
  /** The work directory, where the comparison does not expand `$WORK`. */
  readonly workDir?: string;
}

/** A rule for contents that are the same once normalised. `says` ends "... differ only in". */
function differOnlyIn(
  name: string,
  normalise: (data: Buffer) => string,
  says: (difference: Difference) => string | undefined,
): Rule<Difference> {
  return {
    name,
    check(difference) {
      const { actual, expected } = difference;
      const cause = normalise(actual.data) === normalise(expected.data) && says(difference);
      return cause ? `${actual.name} and ${expected.name} differ only in ${cause}` : undefined;
    },
  };
}

function withoutTrailingSpace(data: Buffer): string {
  const lines = withoutCR(withFinalNewline(data)).split('\n');
  return lines.map((line) => line.trimEnd()).join('\n');
}

const DIFFERENCE_HINTS: readonly Rule<Difference>[] = [
  differOnlyIn('line-ends', withoutCR, ({ actual, expected }) =>
    expected.data.includes('\r\n')
      ? `line ends: ${expected.name} has CRLF. If Git converted the script, put "*.txtar -text" in .gitattributes`
      : `line ends: ${actual.name} has CRLF. "unix2dos ${expected.name}" converts the other side`,
  ),
  differOnlyIn(
    'final-newline',
    (data) => withFinalNewline(data).toString('latin1'),
    ({ actual, expected }) =>
      actual.data.length < expected.data.length
        ? `the final newline, which ${actual.name} lacks. "trimnl ${expected.name}" drops it`
        : `the final newline, which ${expected.name} lacks`,
  ),
  differOnlyIn('trailing-space', withoutTrailingSpace, ({ actual, expected }) => {
    const hasCRLF = actual.data.includes('\r\n') || expected.data.includes('\r\n');
    return `trailing space${hasCRLF ? ' and CRLF line ends' : ''}`;
  }),
  differOnlyIn(
    'final-blank-lines',
    (data) => withoutTrailingSpace(data).trimEnd(),
    () => 'blank lines at the end',
  ),
  differOnlyIn(
    'byte-order-mark',
    (data) => data.toString('latin1').replace(/^\xef\xbb\xbf/, ''),
    () => 'a byte-order mark',
  ),
  differOnlyIn(
    'unicode-forms',
    (data) => toText(data).normalize(),
    ({ actual, expected }) => {
      const form = ({ name, data }: Content): string =>
        `${name} is ${toText(data) === toText(data).normalize() ? 'NFC' : 'NFD'}`;
      return `how accents are composed: ${form(actual)}, and ${form(expected)}`;
    },
  ),
  differOnlyIn(
    'escape-codes',
    (data) => withoutCR(withoutEscapes(data)),
    () => 'escape codes, such as colours; "cmpmatch" ignores them, and "env NO_COLOR=1" stops most',
  ),
  differOnlyIn(
    'legacy-code-page',
    (data) => data.toString('latin1').replace(/[\x80-\xff]+/g, '?'),
    ({ actual, expected }) => {
      const [legacy, alsoLegacy] = [actual, expected].filter(({ data }) => !isUtf8(data));
      if (!legacy || alsoLegacy) return undefined;
      return `characters beyond ASCII, and ${legacy.name} is not UTF-8`;
    },
  ),
  {
    name: 'unexpanded-work',
    check({ actual, expected, workDir }) {
      if (workDir === undefined || !actual.data.includes(workDir)) return undefined;
      if (!/\$(?:WORK\b|\{WORK\})/.test(expected.data.toString('latin1'))) return undefined;
      return `cmp does not expand the $WORK in ${expected.name}, and the log only abbreviates the real path; use cmpenv`;
    },
  },
];

export function differenceHints(difference: Difference): string[] {
  const size = difference.actual.data.length + difference.expected.data.length;
  return size > LARGEST_EXPLAINED ? [] : firstMessage(DIFFERENCE_HINTS, difference);
}
