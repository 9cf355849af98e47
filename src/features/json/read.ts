// Reads JSON, in which a variable may stand for a value or a part of one, and keeps each value's
// place in the text. Comparing and updating both build on that.

import { errorMessage } from '../../util/errors';

export interface JsonNode {
  readonly start: number;
  readonly end: number;
  /** Of an object or an array. */
  readonly members?: readonly JsonMember[];
}

export interface JsonMember {
  /** Where its key starts, or else its value. */
  readonly start: number;
  readonly key: JsonNode | undefined;
  readonly value: JsonNode;
}

/** All that works on a document is recursive. */
export const DEEPEST_JSON = 1000;

export class JsonTooDeep extends Error {
  constructor() {
    super(`is nested more than ${DEEPEST_JSON} deep, which is the limit for JSON`);
  }
}

/** Of a string, only its first quote: a pattern for the rest would overflow on a long one. */
const TOKEN = /\s*(["[\]{}:,]|(?:\$\{[^}]*\}|[^\s"[\]{}:,])+)/y;

function endOfString(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text[at - 1 - backslashes] === '\\') backslashes++;
    if (backslashes % 2 === 0) return at + 1;
  }
  throw new SyntaxError('expected "');
}

/** Throws where the brackets, colons and commas are not JSON's. */
export function parseJson(text: string): JsonNode {
  let [token, start, end] = ['', 0, 0];
  const advance = (): void => {
    TOKEN.lastIndex = end;
    token = TOKEN.exec(text)?.[1] ?? '';
    start = token === '' ? text.length : TOKEN.lastIndex - token.length;
    end = token === '"' ? endOfString(text, start) : start + token.length;
  };
  const pass = (expected: string): void => {
    if (token !== expected) throw new SyntaxError(`expected ${expected}`);
    advance();
  };
  const value = (depth: number): JsonNode => {
    const [open, first] = [token, { start, end }];
    if (']}:,'.includes(open)) throw new SyntaxError('expected a value');
    advance();
    if (open !== '{' && open !== '[') return first;
    if (depth === DEEPEST_JSON) throw new JsonTooDeep();
    const members: JsonMember[] = [];
    while (token !== (open === '{' ? '}' : ']')) {
      if (members.length > 0) pass(',');
      const key = open === '{' ? value(depth + 1) : undefined;
      if (key) pass(':');
      const item = value(depth + 1);
      members.push({ start: (key ?? item).start, key, value: item });
    }
    const node = { start: first.start, end, members };
    advance();
    return node;
  };
  advance();
  const root = value(0);
  pass('');
  return root;
}

export interface JsonDocument {
  readonly text: string;
  readonly root: JsonNode;
}

/** The document, or else what is wrong with it, as the end of a sentence about its file. */
export function readJson(text: string): JsonDocument | string {
  try {
    // Only to validate: JSON.parse has the better errors, but would round large numbers.
    JSON.parse(text.replace(/^\ufeff/, ''));
    return { text, root: parseJson(text) };
  } catch (error) {
    if (error instanceof JsonTooDeep) return error.message;
    // V8 quotes a few characters of the text, which may be part of a secret.
    return `is not valid JSON: ${errorMessage(error).replace(/, .* is not valid JSON$/s, '')}`;
  }
}

export const sourceOf = (text: string, { start, end }: JsonNode): string => text.slice(start, end);
