// Checks that find nothing although, to a reader, the text is there. After `!` that passes by accident.
import { splitWords } from '../../../core/language/lexer';
import { compilePattern } from '../../../core/language/pattern';
import type { Clue, Content } from '../../../core/line';
import { toBuffer, toText } from '../../../util/bytes';
import { quoteMeta } from '../../../util/go-strings';
import { type ExaminedLine, patternOf } from '../line/examined-line';
import type { Rule } from '../rule';
import { LARGEST_EXPLAINED, withoutEscapes } from './content';

export interface NearMiss {
  readonly line: ExaminedLine;
  /** What the pattern was tried on. */
  readonly text: Content;
}

function isFound(source: string, data: Buffer): boolean {
  try {
    return compilePattern(source).test(data);
  } catch {
    return false;
  }
}

const unquotedVariable: Rule<NearMiss> = {
  name: 'unquoted-variable',
  check({ line, text }) {
    const { raw = '', value } = patternOf(line) ?? {};
    const special: string[] = [];
    const [quoted] = splitWords(raw, (name) => {
      const content = line.around.getenv(name) ?? '';
      if (quoteMeta(content) === content || raw.includes(`${name}@R`)) return content;
      special.push(name);
      return quoteMeta(content);
    });
    if (!quoted || quoted.value === value || !isFound(quoted.value, text.data)) return undefined;
    return `${text.name} has the value of $${special[0]}, but that is read as a pattern; write \${${special[0]}@R}`;
  },
};

const patternAsText: Rule<NearMiss> = {
  name: 'pattern-as-text',
  check({ line, text }) {
    const [, start = '', body = '', end = ''] =
      /^(\^?)(.*?)((?<!\\)\$)?$/s.exec(patternOf(line)?.value ?? '') ?? [];
    const special = /[\\+*?()|[\]{}^$]/.exec(body.replace(/\\\W/g, ''))?.[0];
    const readings = special ? [body, body.replace(/\\(\W)/g, '$1')] : [];
    if (
      !readings.some(
        (one) => text.data.includes(one) && isFound(start + quoteMeta(one) + end, text.data),
      )
    )
      return undefined;
    return `${text.name} has this very text, but "${special}" is special in a pattern; add -F to take it as text, or write \\${special}`;
  },
};

/** For a pattern that misses, or does not compile. */
export const READ_AS_PATTERN: readonly Rule<NearMiss>[] = [unquotedVariable, patternAsText];

const UNSEEN = [
  ['colours', (text: string) => toText(withoutEscapes(toBuffer(text)))],
  ['carriage returns', (text: string) => text.replace(/\r+\n?/g, '\n')],
  ['no-break spaces', (text: string) => text.replace(/[\u00a0\u202f]/g, ' ')],
] as const;

/** What cannot be seen in the two sides, if `holds` once that is ignored. */
function unseenCause(
  sides: readonly string[],
  holds: (a: string, b: string) => boolean,
): string | undefined {
  const causes: string[] = [];
  for (const [cause, without] of UNSEEN) {
    const plain = sides.map(without);
    if (plain.every((side, index) => side === sides[index])) continue;
    causes.push(cause);
    sides = plain;
    if (holds(sides[0] ?? '', sides[1] ?? '')) return causes.join(' and ');
  }
  return undefined;
}

/** What keeps a pattern from matching, or two contents apart, although it cannot be seen. */
export function unseenDifference(clue: Clue): string | undefined {
  if (clue.kind === 'no-match' && clue.text.data.length <= LARGEST_EXPLAINED)
    return unseenCause([clue.source, toText(clue.text.data)], (source, text) =>
      isFound(source, toBuffer(text)),
    );
  if (clue.kind !== 'difference') return undefined;
  const sides = [clue.actual.data, clue.expected.data];
  if (sides.some(({ length }) => length > LARGEST_EXPLAINED)) return undefined;
  return unseenCause(
    sides.map((data) => toText(data)),
    (a, b) => a === b,
  );
}
