import { compilePattern } from '../../../core/language/pattern';
import type { Rule } from '../rule';
import { type ExaminedLine, patternOf } from './examined-line';

const OPENS = /^["\u2018\u201c-\u201e]/;
const CLOSES = /["\u2019\u201c\u201d]$/;
const PARTLY_QUOTED = /^[^"']*"[^"']*"[^"']*$/;

interface Quoted {
  readonly inner: string;
  readonly wordCount: number;
}

/** The arguments that a shell would have read as quoted. */
function quotedSpans({ args }: Pick<ExaminedLine, 'args'>): Quoted[] {
  return args.flatMap(({ raw, value }, first) => {
    if (PARTLY_QUOTED.test(raw)) return [{ inner: value.replaceAll('"', ''), wordCount: 1 }];
    if (!OPENS.test(raw)) return [];
    const last = args.findIndex(
      (word, index) => index >= first && CLOSES.test(word.raw.slice(index === first ? 1 : 0)),
    );
    const words = args.slice(first, last + 1).map(({ value }) => value);
    const inner = words.join(' ').slice(1, -1);
    // With more quotes inside, it is a piece of JSON or the like.
    return inner === '' || inner.includes('"') ? [] : [{ inner, wordCount: words.length }];
  });
}

function matches(source: string, data: Buffer | undefined): boolean {
  try {
    // In JSON, quotes are the way to say that a name is whole.
    const whole = data?.includes('":') ? `\\b(?:${source})\\b` : source;
    return !!data?.length && compilePattern(whole).test(data);
  } catch {
    return false;
  }
}

function wouldFailUnquoted(line: ExaminedLine): Quoted | undefined {
  const { name, args, around } = line;
  const pattern = patternOf(line);
  if (pattern) {
    const data = (): Buffer | undefined =>
      name === 'grep' ? around.contentOf(args.at(-1)?.value ?? '') : around.stream(name);
    return quotedSpans({ args: [pattern] }).find(({ inner }) => matches(inner, data()));
  }
  const exists = ({ inner }: Quoted): boolean =>
    inner !== '' && around.paths().includes(around.mkAbs(inner));
  if (name === 'exists') return quotedSpans(line).find(exists);
  if (line.kind !== 'program') return undefined;
  const isFoundByGrep = ({ inner }: Quoted): boolean =>
    args[0]?.value === 'grep' && matches(inner, around.contentOf(args.at(-1)?.value ?? ''));
  return quotedSpans(line).find(
    (span) => span.wordCount > 1 || exists(span) || isFoundByGrep(span),
  );
}

export const negatedQuotes: Rule<ExaminedLine> = {
  name: 'negated-quotes',
  check(line) {
    if (line.expects !== 'failure' || !/["\u2018\u201c-\u201e]/.test(line.text)) return undefined;
    const span = wouldFailUnquoted(line);
    return (
      span &&
      `this "!" holds for the wrong reason, since double and curly quotes are ordinary characters; write '${span.inner}'`
    );
  },
};
