/** Text with which every match of a pattern starts. */
export interface Literal {
  readonly bytes: Buffer;
  readonly startsLine: boolean;
  readonly endsLine: boolean;
  /** The pattern holds nothing else. */
  readonly isWhole: boolean;
}

// U+FFFD is left to the engine, for which it also matches any byte that is not UTF-8.
const PLAIN_CHARACTER = /[^\\.+*?()|[\]{}^$\ufffd\ud800-\udfff]|\\[ -/:-@[-`{-~nt]/y;
const CONTROL = new Map([
  ['\\n', '\n'],
  ['\\t', '\t'],
]);

/** Finds the plain text at the start of a pattern, when that is certain without parsing it. */
export function leadingLiteral(source: string): Literal | undefined {
  const startsLine = source.startsWith('^');
  const characters: string[] = [];
  let at = startsLine ? 1 : 0;
  for (;;) {
    PLAIN_CHARACTER.lastIndex = at;
    const token = PLAIN_CHARACTER.exec(source)?.[0];
    if (token === undefined) break;
    characters.push(CONTROL.get(token) ?? token.slice(-1));
    at += token.length;
  }
  const rest = source.slice(at);
  const isWhole = rest === '' || rest === '$';
  if (rest.includes('|')) return undefined;
  // A repetition may follow the last character, even across `(?i)` or an empty `\Q\E`.
  if (!isWhole) characters.pop();
  if (characters.length === 0) return undefined;
  return { bytes: Buffer.from(characters.join('')), startsLine, endsLine: rest === '$', isWhole };
}
