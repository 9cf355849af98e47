// The syntax of one line of expected output.

import { toBuffer, toText } from '../../util/bytes';
import { withoutResets } from './output-lines';
import type { Syntax } from './syntax';

/** `source` is how the page spells a part that is not plain text. */
export type Part =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'any'; readonly source: string }
  | { readonly kind: 'constant'; readonly source: string; readonly text: string }
  | { readonly kind: 'pattern'; readonly source: string; readonly regexp: string }
  | { readonly kind: 'reference'; readonly source: string; readonly name: string }
  | {
      readonly kind: 'capture';
      readonly source: string;
      readonly name: string;
      readonly regexp: string;
    };

export interface Template {
  /** The line as the page has it. */
  readonly source: string;
  /** It stands for any number of lines. */
  readonly isGap: boolean;
  readonly parts: readonly Part[];
  /** Of a line between slashes, which may as well be a path: either reading matches. */
  readonly regexp: string | undefined;
  readonly isOnlyRegexp: boolean;
}

/** What expected output can say, and what its names in brackets mean. */
export interface Vocabulary {
  readonly constants: ReadonlyMap<string, string>;
  readonly patterns: ReadonlyMap<string, string>;
  readonly syntax: Syntax;
}

export const ESCAPED = ' (esc)';
export const ANY = { kind: 'any', source: '[..]' } as const satisfies Part;

const TOKEN = String.raw`\[(?:\.\.\.?|\?\?|[\w-]+)\]|\{\{([A-Za-z_][\w-]*)(?::(\*|/.*?/))?\}\}|\.\.\.`;
const PLAIN_TOKENS = new RegExp(TOKEN, 'gs');
const ESCAPED_TOKENS = new RegExp(String.raw`\\(?:x[\da-fA-F]{2}|.)|${TOKEN}`, 'gs');

export function parseTemplate(line: string, vocabulary: Vocabulary): Template {
  const source = line.trimEnd();
  const { syntax } = vocabulary;
  const isEscaped = syntax.escapes && source.endsWith(ESCAPED);
  const ending = syntax.finalEllipsis ? /(?:\.\.\.|\?\?\?)$/.exec(source)?.[0] : undefined;
  const body = source.slice(0, source.length - (isEscaped ? ESCAPED : (ending ?? '')).length);
  const parts: Part[] = [];
  let done = 0;
  for (const token of body.matchAll(isEscaped ? ESCAPED_TOKENS : PLAIN_TOKENS)) {
    parts.push(textPart(body.slice(done, token.index)), partFor(token, vocabulary));
    done = token.index + token[0].length;
  }
  parts.push(textPart(body.slice(done)));
  if (ending) parts.push(wildcard(ending, syntax));
  const isRegexp =
    syntax.regexpLines &&
    source.length > (syntax.regexpsAsText ? 2 : 1) &&
    source.startsWith('/') &&
    source.endsWith('/');
  return {
    source,
    isGap: isGap(syntax.finalEllipsis ? source : source.trimStart(), syntax),
    // Escaped bytes may add up to a character.
    parts: isEscaped ? joinTexts(parts).map(decoded) : joinTexts(parts),
    regexp: isRegexp ? source.slice(1, -1) : undefined,
    isOnlyRegexp: isRegexp && !syntax.regexpsAsText,
  };
}

const isGap = (line: string, syntax: Syntax): boolean =>
  line === '...' ||
  (line === '[...]' && syntax.bracketedEllipsis) ||
  (line === '???' && syntax.unknowns);

const isWildcard = (token: string, syntax: Syntax): boolean =>
  (token === '[..]' && syntax.brackets) ||
  (token === '...' && syntax.bareEllipsis) ||
  (token === '[...]' && syntax.bracketedEllipsis) ||
  (token === '[??]' && syntax.unknowns);

const wildcard = (source: string, { emptyWildcards }: Syntax): Part =>
  emptyWildcards ? { kind: 'any', source } : { kind: 'pattern', source, regexp: '.+' };

/** How many parts of a line stand for text that varies. */
export function wildcardCount({ parts, regexp }: Template): number {
  // Between slashes and with none of these, it is a path.
  if (regexp !== undefined && /[\\*+?[|]/.test(regexp)) return 1;
  return parts.filter(({ kind }) => kind !== 'text' && kind !== 'constant').length;
}

export const textPart = (text: string): Part => ({ kind: 'text', text });

/** Joins neighbouring texts, and drops empty ones. */
export function joinTexts(parts: readonly Part[]): Part[] {
  const joined: Part[] = [];
  for (const part of parts) {
    const last = joined.at(-1);
    if (part.kind !== 'text') joined.push(part);
    else if (last?.kind === 'text') joined[joined.length - 1] = textPart(last.text + part.text);
    else if (part.text !== '') joined.push(part);
  }
  return joined;
}

// Released versions stored a colour's reset code as text, and those files must still match.
const decoded = (part: Part): Part =>
  part.kind === 'text' ? textPart(withoutResets(toText(toBuffer(part.text)))) : part;

function partFor([source, name, rule]: RegExpMatchArray, vocabulary: Vocabulary): Part {
  const { syntax } = vocabulary;
  if (source.startsWith('\\')) {
    return textPart(
      source.length > 2 ? toText(Buffer.from(source.slice(2), 'hex')) : source.slice(1),
    );
  }
  if (name !== undefined) {
    if (!syntax.captures) return textPart(source);
    if (rule === undefined && !syntax.referencesCapture) return { kind: 'reference', source, name };
    return {
      kind: 'capture',
      source,
      name,
      regexp: rule?.startsWith('/') ? rule.slice(1, -1) : '.+',
    };
  }
  if (isWildcard(source, syntax)) return wildcard(source, syntax);
  if (!syntax.brackets || source === '...') return textPart(source);
  const text = vocabulary.constants.get(source.slice(1, -1));
  if (text !== undefined) return { kind: 'constant', source, text };
  const regexp = vocabulary.patterns.get(source.slice(1, -1));
  return regexp === undefined ? textPart(source) : { kind: 'pattern', source, regexp };
}
