import { goQuote, quoteMeta } from '../../util/go-strings';
import { hostVariable } from '../../util/host';
import { variableKey } from './variables';

export type Replacement = readonly [text: string, by: string];

export const REDACTED = '[redacted]';

// A shorter line of a secret, such as the `{` of a JSON key file, would blot out the whole log.
const SHORTEST_LINE = 4;

/** Replaces in one pass, longer texts first, so that no replacement is itself replaced. */
export function replaceEach(
  text: string,
  replacements: readonly Replacement[],
  rest: (text: string) => string = (unchanged) => unchanged,
): string {
  const present = replacements.filter(([from]) => text.includes(from));
  const [longest, ...others] = present.sort((a, b) => b[0].length - a[0].length);
  if (!longest) return rest(text);
  const parts = text.split(longest[0]);
  return parts.map((part) => replaceEach(part, others, rest)).join(longest[1]);
}

const LONGEST_TYPED = 128;

/** As readline echoes a word that crosses the end of a row, in either of its two ways. */
function wrappings(value: string): string[] {
  if (value.length > LONGEST_TYPED || /\s/.test(value)) return [];
  return Array.from({ length: value.length - 1 }, (_, index) => index + 1).flatMap((at) => [
    `${value.slice(0, at)}\r${value.slice(at - 1)}`,
    `${value.slice(0, at)} \r${value.slice(at)}`,
  ]);
}

/** What the common encoders of URLs leave as it is, beside letters and digits. */
const LEFT_IN_URLS = [
  "-_.!~*'()",
  '-_.*',
  '-_.~',
  '-_.',
  '-_.~/',
  "-_.!~*'();/?:@&=+$,#",
  "-_.!~*'()$&+,%",
];

function inUrls(value: string): string[] {
  const encode = (left: string): string =>
    value.replace(/[^A-Za-z0-9]/gu, (one) =>
      left.includes(one)
        ? one
        : Buffer.from(one).toString('hex').toUpperCase().replace(/../g, '%$&'),
    );
  return LEFT_IN_URLS.map(encode).flatMap((text) => [
    text,
    text.replaceAll('%20', '+'),
    text.replace(/%\w\w/g, (byte) => byte.toLowerCase()),
  ]);
}

/** As JavaScript writes it, and with the further escapes of Go, Python and PHP. */
function inJson(value: string): string[] {
  const plain = JSON.stringify(value).slice(1, -1);
  const byCode = (one: string): string => `\\u${one.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const ascii = plain.replace(/[^ -~]/g, byCode);
  return [plain, plain.replace(/[<>&]/g, byCode), ascii, ascii.replaceAll('/', '\\/')];
}

/** The ways in which a log may come to spell a value. */
function spellings(value: string): string[] {
  // A diff puts a sign before each line, which breaks up a value of several.
  const lines = value.split('\n').map((line) => line.trim());
  const pieces = [value, value.trim(), ...lines.filter((line) => line.length >= SHORTEST_LINE)];
  return pieces.flatMap((piece) => [
    piece,
    piece.replaceAll("'", "''"),
    quoteMeta(piece),
    goQuote(piece).slice(1, -1),
    goQuote(quoteMeta(piece)).slice(1, -1),
    ...inJson(piece),
    ...inUrls(piece),
  ]);
}

/** Every value that a variable named in `redact` has had, in the script or in this process. */
export class Secrets {
  readonly #keys: Set<string>;
  readonly #nameByValue = new Map<string, string>();
  readonly #spellings = new Set<string>();

  constructor(private readonly names: readonly string[]) {
    this.#keys = new Set(names.map((name) => variableKey(name)));
    for (const name of names) this.note(name, hostVariable(name) ?? '');
  }

  note(name: string, value: string): void {
    if (value === '' || !this.#keys.has(variableKey(name)) || this.#nameByValue.get(value) === name)
      return;
    this.#nameByValue.set(value, name);
    for (const spelling of [...spellings(value), ...wrappings(value)])
      if (spelling !== '') this.#spellings.add(spelling);
  }

  learnFrom(other: Secrets): void {
    for (const [value, name] of other.#nameByValue) this.note(name, value);
  }

  /** Learns the pieces of each secret that the edge of this screen has broken up. */
  noteWrapped(screen: string): void {
    for (const [value, name] of [...this.#nameByValue]) {
      const parts = Array.from(value, (one) => (/\s/.test(one) ? '\\s' : `${quoteMeta(one)}\n?`));
      for (const [found] of screen.matchAll(new RegExp(parts.join(''), 'g'))) {
        this.note(name, found.trimEnd());
      }
    }
  }

  get masks(): Replacement[] {
    return Array.from(this.#spellings, (spelling) => [spelling, REDACTED]);
  }

  /** For golden files, in which a reference to the variable can stand for the value. */
  get references(): Replacement[] {
    return Array.from(this.#nameByValue, ([value, name]) => [value, `\${${name}}`]);
  }

  hide(text: string): string {
    return replaceEach(text, this.masks);
  }

  /** Also hides values that a script's text assigns, in lines that never ran too. */
  hideInSource(line: string): string {
    if (this.names.length === 0) return line;
    const assignment = new RegExp(`\\b(${this.names.map(quoteMeta).join('|')})=[^$].*`);
    return this.hide(line).replace(assignment, `$1=${REDACTED}`);
  }
}
