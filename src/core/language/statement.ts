import { trimSpace } from '../../util/go-strings';
import type { Word } from './lexer';

export type Expectation = 'success' | 'failure' | 'either';

export interface Guard {
  readonly name: string;
  readonly negated: boolean;
}

/** A line's words by their role: conditions, then `!` or `?`, then a command. */
export interface Statement {
  readonly guards: readonly Guard[];
  readonly expects: Expectation;
  readonly name: string;
  readonly args: readonly Word[];
  /** Why there is no command. As in Go, that counts only once the guards have held. */
  readonly fault?: string;
}

/** With `hasMaybe` off, `?` is a name like any other. */
export function parseStatement(words: readonly Word[], hasMaybe = true): Statement {
  const guards: Guard[] = [];
  const faulty = (fault: string): Statement => ({
    guards,
    expects: 'success',
    name: '',
    args: [],
    fault,
  });
  let next = 0;
  let word = words[0]?.value ?? '';
  for (; word.startsWith('[') && word.endsWith(']'); word = words[next]?.value ?? '') {
    if (++next === words.length) return faulty('missing command after condition');
    const condition = trimSpace(word.slice(1, -1));
    const negated = condition.startsWith('!');
    guards.push({ name: negated ? trimSpace(condition.slice(1)) : condition, negated });
  }
  const expects = word === '!' ? 'failure' : word === '?' && hasMaybe ? 'either' : 'success';
  if (expects !== 'success' && ++next === words.length) return faulty(`${word} on line by itself`);
  return { guards, expects, name: words[next]?.value ?? '', args: words.slice(next + 1) };
}
