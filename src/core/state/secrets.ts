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
    JSON.stringify(piece).slice(1, -1),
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
    if (value === '' || !this.#keys.has(variableKey(name))) return;
    this.#nameByValue.set(value, name);
    for (const spelling of [...spellings(value), ...wrappings(value)])
      if (spelling !== '') this.#spellings.add(spelling);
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
