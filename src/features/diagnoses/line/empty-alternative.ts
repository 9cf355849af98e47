import type { Rule } from '../rule';
import { type ExaminedLine, patternOf } from './examined-line';

// Quoted text, an escape, a class, or one character.
const TOKEN = /\\Q.*?(?:\\E|$)|\\.|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]])*\]|./gs;
// An anchor alone also matches any text.
const VACUOUS = /^(?:\(\?[a-zA-Z-]*\))?(?:\^|\$|\\A|\\z)?$/;

function topLevelAlternatives(source: string): string[] {
  const alternatives = [''];
  let depth = 0;
  for (const token of source.match(TOKEN) ?? []) {
    if (token === '(') depth++;
    if (token === ')') depth--;
    if (token === '|' && depth === 0) alternatives.push('');
    else alternatives[alternatives.length - 1] += token;
  }
  return alternatives;
}

export const emptyAlternative: Rule<ExaminedLine> = {
  name: 'empty-alternative',
  check(line) {
    const source = patternOf(line)?.value;
    if (!source?.includes('|')) return undefined;
    const alternatives = topLevelAlternatives(source);
    if (alternatives.length < 2 || !alternatives.some((one) => VACUOUS.test(one))) return undefined;
    return 'the pattern has an empty alternative, so it matches anything; write \\| for a literal bar, or add -F to take it as text';
  },
};
