import { expand, type Lookup } from './expand';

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
