// JSON in which a variable may stand for a value, or for a part of one, with each value's place.

export interface JsonNode {
  readonly start: number;
  readonly end: number;
  /** Of an object or an array. */
  readonly members?: readonly Member[];
}

export interface Member {
  /** Where its key starts, or else its value. */
  readonly start: number;
  readonly key: JsonNode | undefined;
  readonly value: JsonNode;
}

const TOKEN = /\s*("[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}:,]|(?:\$\{[^}]*\}|[^\s"[\]{}:,])+)/y;

/** Throws where the brackets, colons and commas are not JSON's. */
export function parseTemplate(text: string): JsonNode {
  let token = '';
  let end = 0;
  const advance = (): void => {
    TOKEN.lastIndex = end;
    token = TOKEN.exec(text)?.[1] ?? '';
    end = token === '' ? text.length : TOKEN.lastIndex;
  };
  const pass = (expected: string): void => {
    if (token !== expected) throw new SyntaxError(`expected ${expected}`);
    advance();
  };
  const value = (): JsonNode => {
    const [start, open] = [end - token.length, token];
    if (/^[\]}:,]?$/.test(open)) throw new SyntaxError('expected a value');
    advance();
    if (open !== '{' && open !== '[') return { start, end: start + open.length };
    const members: Member[] = [];
    while (token !== (open === '{' ? '}' : ']')) {
      if (members.length > 0) pass(',');
      const key = open === '{' ? value() : undefined;
      if (key) pass(':');
      const item = value();
      members.push({ start: (key ?? item).start, key, value: item });
    }
    const node = { start, end, members };
    advance();
    return node;
  };
  advance();
  const root = value();
  pass('');
  return root;
}
