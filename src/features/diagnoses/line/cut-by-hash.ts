import type { Rule } from '../rule';
import { type ExaminedLine, patternOf } from './examined-line';

/** The whole word, if a `#` in it ended the line. */
function wordAtHash({ text, args }: ExaminedLine): string | undefined {
  const last = args.at(-1)?.raw;
  if (last === undefined || !text.includes('#')) return undefined;
  const end = /^(?:[^'#]|'[^']*')*(?=#)/.exec(text)?.[0];
  if (!end?.endsWith(last)) return undefined;
  const rest = /^\S*/.exec(text.slice(end.length))?.[0];
  // After a closing quote, a lone `#` does start a comment.
  return last.endsWith("'") && rest === '#' ? undefined : last + rest;
}

export const hashInWord: Rule<ExaminedLine> = {
  name: 'hash-in-word',
  check(line) {
    const word = wordAtHash(line);
    return (
      word &&
      `# starts a comment, even inside a word, so ${word} is cut short; put it in single quotes`
    );
  },
};

export const checkCutByHash: Rule<ExaminedLine> = {
  name: 'check-cut-by-hash',
  check(line) {
    if (!line.text.includes('#')) return undefined;
    const isCheck =
      /^(?:exists|cmp\w*)$/.test(line.name) ||
      (line.kind === 'program' && line.expects === 'failure') ||
      patternOf(line) === line.args.at(-1);
    return isCheck ? hashInWord.check(line) : undefined;
  },
};
