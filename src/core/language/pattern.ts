import type { RE2JS } from 're2js';
import { LF } from '../../util/bytes';
import { errorMessage } from '../../util/errors';

/** A match: where it ends, and the bytes of the whole match (0) and of each group. */
export interface Match {
  readonly end: number;
  readonly groups: readonly (Buffer | undefined)[];
}

/** A script's pattern: RE2 syntax in multi-line mode, matched against bytes in linear time. */
export interface Pattern {
  readonly groupCount: number;
  test(data: Buffer): boolean;
  /** The first match that starts at or after `from`. */
  find(data: Buffer, from?: number): Match | undefined;
  /** Counts as Go's `FindAll` does. */
  count(data: Buffer): number;
}

export function compilePattern(source: string): Pattern {
  const literal = leadingLiteral(source);
  if (literal?.isWhole) return literalPattern(literal);
  const asText = leadingLiteral(source.replace(/\\.|\./gs, (it) => (it === '.' ? '\\.' : it)));
  const compile = (): Pattern => re2Pattern(source, literal);
  return asText?.isWhole ? dottedPattern(asText, compile) : compile();
}

// In text such as `v1.2` or `a.txt` a dot mostly matches a dot, and `! stderr .` mostly sees nothing.
function dottedPattern(asText: Literal, compile: () => Pattern): Pattern {
  let compiled: Pattern | undefined;
  const exact = (): Pattern => {
    compiled ??= compile();
    return compiled;
  };
  return {
    groupCount: 0,
    test: (data) => data.length > 0 && (findLiteral(data, asText, 0) >= 0 || exact().test(data)),
    find: (data, from) => exact().find(data, from),
    count: (data) => exact().count(data),
  };
}

function findLiteral(data: Buffer, literal: Literal, from: number): number {
  const { bytes, startsLine, endsLine } = literal;
  let at = data.indexOf(bytes, from);
  while (at >= 0) {
    const startFits = !startsLine || at === 0 || data[at - 1] === LF;
    if (startFits && (!endsLine || (data[at + bytes.length] ?? LF) === LF)) break;
    at = data.indexOf(bytes, at + 1);
  }
  return at;
}

// Most patterns are plain text: a native search is far faster, and spares loading the engine.
function literalPattern(literal: Literal): Pattern {
  const size = literal.bytes.length;
  return {
    groupCount: 0,
    test: (data) => findLiteral(data, literal, 0) >= 0,
    find(data, from = 0) {
      const at = findLiteral(data, literal, from);
      return at < 0 ? undefined : { end: at + size, groups: [literal.bytes] };
    },
    count(data) {
      let count = 0;
      for (let at = findLiteral(data, literal, 0); at >= 0; count++) {
        at = findLiteral(data, literal, at + size);
      }
      return count;
    },
  };
}

function re2Pattern(source: string, prefix: Literal | undefined): Pattern {
  const compiled = compileRe2(source);
  const earliestStart = (data: Buffer, from: number): number =>
    prefix ? findLiteral(data, prefix, from) : from;
  return {
    groupCount: compiled.groupCount(),
    test(data) {
      const start = earliestStart(data, 0);
      return start >= 0 && compiled.test(data.subarray(start));
    },
    find(data, from = 0) {
      const start = earliestStart(data, from);
      const matcher = compiled.matcher(data);
      if (start < 0 || !matcher.find(start)) return undefined;
      const groups = Array.from({ length: compiled.groupCount() + 1 }, (_, group) =>
        matcher.start(group) < 0
          ? undefined
          : data.subarray(matcher.start(group), matcher.end(group)),
      );
      return { end: matcher.end(), groups };
    },
    count(data) {
      const start = earliestStart(data, 0);
      return start < 0
        ? 0
        : (compiled.re2().findAllUTF8Index(data.subarray(start), -1)?.length ?? 0);
    },
  };
}

function compileRe2(source: string): RE2JS {
  const engine = require('re2js') as typeof import('re2js');
  try {
    return engine.RE2JS.compile(`(?m)${source}`);
  } catch (error) {
    const message = errorMessage(error);
    // Go lets groups share a name. Scripts only ever use a group's number.
    if (message.includes('duplicate capture group name')) {
      const unnamed = source.replace(/\\Q.*?(?:\\E|$)|\\.|(\(\?P?<\w+>)/gs, (text, group) =>
        group ? '(' : text,
      );
      if (unnamed !== source) return compileRe2(unnamed);
    }
    throw new Error(message.endsWith('at end of expression') ? `${message}: \`\`` : message);
  }
}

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
function leadingLiteral(source: string): Literal | undefined {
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

const MOST_CACHED = 256;

/** Compiles each pattern once for all scripts of a run, which repeat one another a great deal. */
export function patternCache(): (source: string) => Pattern {
  const cached = new Map<string, Pattern>();
  return (source) => {
    const pattern = cached.get(source) ?? compilePattern(source);
    if (cached.size === MOST_CACHED) cached.clear();
    cached.set(source, pattern);
    return pattern;
  };
}
