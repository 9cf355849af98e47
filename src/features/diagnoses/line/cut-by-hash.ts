import type { Rule } from '../rule';
import { type Call, patternOf } from './call';

/** The whole word, if a `#` in it ended the line. */
function wordAtHash({ text, args }: Call): string | undefined {
  const last = args.at(-1)?.raw;
  if (last === undefined || !text.includes('#')) return undefined;
  const end = /^(?:[^'#]|'[^']*')*(?=#)/.exec(text)?.[0];
  if (!end?.endsWith(last)) return undefined;
  const rest = /^\S*/.exec(text.slice(end.length))?.[0];
  // After a closing quote, a lone `#` does start a comment.
  return last.endsWith("'") && rest === '#' ? undefined : last + rest;
}

export const hashInWord: Rule<Call> = {
  name: 'hash-in-word',
  check(call) {
    const word = wordAtHash(call);
    return (
      word &&
      `# starts a comment, even inside a word, so ${word} is cut short; put it in single quotes`
    );
  },
};

export const checkCutByHash: Rule<Call> = {
  name: 'check-cut-by-hash',
  check(call) {
    if (!call.text.includes('#')) return undefined;
    const isCheck =
      /^(?:exists|cmp\w*)$/.test(call.name) ||
      (call.kind === 'program' && call.expects === 'failure') ||
      patternOf(call) === call.args.at(-1);
    return isCheck ? hashInWord.check(call) : undefined;
  },
};
