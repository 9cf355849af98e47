// Reads JSON, in which a variable may stand for a value or a part of one, and keeps each value's
// place in the text. Comparing and updating both build on that.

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

const TOKEN = /\s*("[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}:,]|(?:\$\{[^}]*\}|[^\s"[\]{}:,])+)/y;

/** Throws where the brackets, colons and commas are not JSON's. */
export function parseJson(text: string): JsonNode {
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
    const members: JsonMember[] = [];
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

/** Indented JSON with sorted keys, in which two documents are equal if their values are. */
export function canonicalJson(text: string): string {
  // Only to validate: JSON.parse has the better errors, but would round large numbers.
  JSON.parse(text);
  return `${render(text, parseJson(text), '')}\n`;
}

/** Undefined if the text is not JSON. */
export function tryCanonicalJson(text: string): string | undefined {
  try {
    return canonicalJson(text);
  } catch {
    return undefined;
  }
}

/** One spelling for each value: 1.0, 1e0 and 1 are all `1`. */
function canonicalNumber(token: string): string {
  const [, sign, whole = '', fraction = '', power = '0'] =
    /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(token) ?? [];
  const significant = (whole + fraction).replace(/^0+/, '');
  const digits = significant.replace(/(?<!0)0+$/, '');
  if (digits === '') return '0';
  const exponent = BigInt(power) + BigInt(significant.length - digits.length - fraction.length);
  if (exponent > 40 || exponent < -40) return `${sign}${digits}e${exponent}`;
  const shift = Number(exponent);
  if (shift >= 0) return sign + digits + '0'.repeat(shift);
  const padded = digits.padStart(1 - shift, '0');
  return `${sign}${padded.slice(0, shift)}.${padded.slice(shift)}`;
}

function render(text: string, { start, end, members }: JsonNode, indent: string): string {
  if (!members) {
    const token = text.slice(start, end);
    return /^[-\d]/.test(token) ? canonicalNumber(token) : JSON.stringify(JSON.parse(token));
  }
  const inner = `${indent}  `;
  // Of two members with one key, the later counts.
  const items = new Map<string | number, string>();
  for (const [index, { key, value }] of members.entries())
    items.set(key ? JSON.parse(text.slice(key.start, key.end)) : index, render(text, value, inner));
  const lines = [...items]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, item]) => (typeof key === 'string' ? `${JSON.stringify(key)}: ${item}` : item));
  const body = lines.length > 0 ? `\n${inner}${lines.join(`,\n${inner}`)}\n${indent}` : '';
  return `${text[start]}${body}${text[end - 1]}`;
}
