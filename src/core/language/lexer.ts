import { pathToFileURL } from 'node:url';
import { quoteMeta, trimSpace } from '../../util/go-strings';

export type Lookup = (name: string) => string;

const BARE_NAME = /[*#$@!?\-\d]|\w+/y;

/** Go's `os.Expand`, with `${NAME@R}` for the value quoted as a pattern. We add `@URL`. */
export function expand(text: string, lookup: Lookup): string {
  let dollar = text.indexOf('$');
  if (dollar < 0) return text;
  const lastBrace = text.lastIndexOf('}');
  let result = '';
  let copied = 0;
  for (; dollar >= 0; dollar = text.indexOf('$', copied)) {
    result += text.slice(copied, dollar);
    copied = dollar + 1;
    if (text[copied] === '{') {
      // Go drops `${}` whole, and the first two characters of an unclosed `${`.
      const close = lastBrace > dollar ? text.indexOf('}', copied) : copied;
      const name = text.slice(copied + 1, close);
      if (name !== '') result += variableValue(name, lookup);
      copied = close + 1;
    } else {
      BARE_NAME.lastIndex = copied;
      const name = BARE_NAME.exec(text)?.[0] ?? '';
      result += name === '' ? '$' : lookup(name);
      copied += name.length;
    }
  }
  return result + text.slice(copied);
}

function variableValue(name: string, lookup: Lookup): string {
  if (name.endsWith('@URL')) {
    const file = lookup(name.slice(0, -'@URL'.length));
    return file && pathToFileURL(file).href;
  }
  return name.endsWith('@R') ? quoteMeta(lookup(name.slice(0, -2))) : lookup(name);
}

export interface Word {
  /** The word as the script spells it, quotes included. */
  readonly raw: string;
  readonly value: string;
}

export class ScriptSyntaxError extends Error {}

const BLANKS = /[ \t\r]*/y;
const UNQUOTED = /[^ \t\r#']*/y;

function runEnd(run: RegExp, line: string, from: number): number {
  run.lastIndex = from;
  run.test(line);
  return run.lastIndex;
}

/** Splits a line into words, expanding variables outside single quotes. */
export function splitWords(line: string, lookup: Lookup): Word[] {
  const words: Word[] = [];
  let at = runEnd(BLANKS, line, 0);
  while (at < line.length && line[at] !== '#') {
    const start = at;
    let value = '';
    for (;;) {
      const end = runEnd(UNQUOTED, line, at);
      value += expand(line.slice(at, end), lookup);
      at = end;
      if (line[at] !== "'") break;
      at = closingQuote(line, end) + 1;
      value += line.slice(end + 1, at - 1).replaceAll("''", "'");
    }
    words.push({ raw: line.slice(start, at), value });
    at = runEnd(BLANKS, line, at);
  }
  return words;
}

/** Spells a value so that `splitWords` reads it back as one word. */
export function quoteWord(value: string): string {
  return /^$|[\s#$']/.test(value) ? `'${value.replaceAll("'", "''")}'` : value;
}

function closingQuote(line: string, opening: number): number {
  let quote = line.indexOf("'", opening + 1);
  while (quote >= 0 && line[quote + 1] === "'") quote = line.indexOf("'", quote + 2);
  if (quote < 0) throw new ScriptSyntaxError('unterminated quoted argument');
  return quote;
}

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
