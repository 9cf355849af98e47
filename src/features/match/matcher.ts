import type { RE2JS } from 're2js';
import { Fault } from '../../core/errors';
import { quoteMeta } from '../../util/go-strings';
import { withLoosePaths } from './paths';
import { regexpFault, tryCompile } from './regexp';
import type { Part, Template } from './template';

export type Captures = ReadonlyMap<string, string>;

const MOST_COMPILED = 1000;
const EFFORT_PER_PAUSE = 50_000;
const EFFORT_PER_LINE = 100;
/** The time to match a line grows with the square of their number. */
export const MOST_CAPTURES = 100;
/** How many values to try for a name that one line has twice, and how many to look at for those. */
const [MOST_VALUES, MOST_STRETCHES] = [200, 20_000];
// A pattern with one of these may look at the text beside it.
const LOOKS_AROUND = /\\[bBAz]|(?<!\[)\^|\$/;

export const TOO_MANY_CAPTURES = `a line of expected output has more than ${MOST_CAPTURES} captures, which is the limit`;

const hasRegexp = (part: Part): part is Extract<Part, { regexp: string }> =>
  part.kind === 'pattern' || part.kind === 'capture';

/** Compares a line of output with a template, in polynomial time. */
export class Matcher {
  readonly #compiled = new Map<string, RE2JS | undefined>();
  #effort = 0;
  #valuesLeft = 0;
  /** For some line, not every way to match was tried. */
  gaveUp = false;

  constructor(readonly platform: string = process.platform) {}

  /** True once in a while, by how much has been compared: the time for a loop to yield. */
  needsPause(): boolean {
    if (++this.#effort < EFFORT_PER_PAUSE) return false;
    this.#effort = 0;
    return true;
  }

  /** The captures after a match of one line. */
  line(template: Template, line: string, captures: Captures): Captures | undefined {
    if (this.isRegexpMatch(template, line)) return captures;
    return template.isOnlyRegexp ? undefined : this.parts(template.parts, line, captures);
  }

  isRegexpMatch({ regexp }: Template, line: string): boolean {
    this.#effort += EFFORT_PER_LINE + line.length;
    return regexp !== undefined && (this.#compile(regexp)?.matcher(line).matches() ?? false);
  }

  parts(given: readonly Part[], text: string, captures: Captures): Captures | undefined {
    const [first] = given;
    if (given.length === 1 && first?.kind === 'text')
      return first.text === text ? captures : undefined;
    const parts = withLoosePaths(given, this.platform);
    const pieces = this.#fixedPieces(parts, captures);
    if (!holdsInOrder(text, pieces)) return undefined;
    const patterns = parts.filter(hasRegexp);
    if (patterns.length === 0) return captures;
    this.#valuesLeft = MOST_VALUES;
    if (patterns.some(({ regexp }) => LOOKS_AROUND.test(regexp)))
      return this.#asRegexp(parts, text, captures);
    // Lines that differ only in the text at their ends then share one compiled pattern.
    const [head, tail] = [first, parts.at(-1)].map((end) =>
      end?.kind === 'text' ? end : undefined,
    );
    return this.#asRegexp(
      parts.slice(head ? 1 : 0, tail ? -1 : undefined),
      text.slice(head?.text.length, text.length - (tail?.text.length ?? 0)),
      captures,
    );
  }

  /** The text that each wildcard took in a line that matches, given the captures after it. */
  wildcardTexts(parts: readonly Part[], line: string, captures: Captures): Map<Part, string> {
    const wildcards = parts.filter((part) => part.kind === 'any' || part.kind === 'pattern');
    const source = withLoosePaths(parts, this.platform).map((part) => {
      if (part.kind === 'capture') return quoteMeta(captures.get(part.name) ?? '');
      if (part.kind !== 'any' && part.kind !== 'pattern') return quoteMeta(textOf(part, captures));
      const index = wildcards.indexOf(part);
      return `(?${index < 0 ? ':' : `P<part_${index}>`}${part.kind === 'any' ? '.*?' : part.regexp})`;
    });
    const match = this.#require(source.join(''), 'a line of expected output').matcher(line);
    if (!match.matches()) return new Map();
    return new Map(wildcards.map((part, index) => [part, match.group(`part_${index}`) ?? '']));
  }

  /** The text around the parts that vary. */
  #fixedPieces(parts: readonly Part[], captures: Captures): string[] {
    const pieces = [''];
    let mayRefer = false;
    for (const part of parts) {
      if (part.kind === 'capture') this.#require(part.regexp, part.source);
      mayRefer ||= part.kind === 'capture';
      const varies =
        part.kind === 'any' || hasRegexp(part) || (mayRefer && part.kind === 'reference');
      if (varies) pieces.push('');
      else pieces[pieces.length - 1] += textOf(part, captures);
    }
    return pieces;
  }

  #asRegexp(parts: readonly Part[], text: string, before: Captures): Captures | undefined {
    const groups: string[] = [];
    const rules = new Map<string, string>();
    const group = (name: string, rule: string): string => {
      const known = before.get(name);
      rules.set(name, rule);
      const fits = known !== undefined && this.#compile(rule)?.matcher(known).matches();
      return `(?P<capture_${groups.push(name)}>${fits ? quoteMeta(known) : rule})`;
    };
    const source = parts.map((part) => {
      if (part.kind === 'any') return '.*';
      if (part.kind === 'pattern') return `(?:${part.regexp})`;
      if (part.kind === 'capture') {
        this.#require(part.regexp, part.source);
        return group(part.name, part.regexp);
      }
      const rule = part.kind === 'reference' ? rules.get(part.name) : undefined;
      if (part.kind === 'reference' && rule !== undefined) return group(part.name, rule);
      return quoteMeta(textOf(part, before));
    });
    if (groups.length > MOST_CAPTURES) throw new Fault(TOO_MANY_CAPTURES);
    this.#effort += text.length * groups.length;
    const match = this.#require(source.join(''), 'a line of expected output').matcher(text);
    if (!match.matches()) return undefined;
    if (groups.length === 0) return before;
    const captures = new Map(before);
    for (const [index, name] of groups.entries()) {
      const value = match.group(`capture_${index + 1}`) ?? '';
      if ((captures.get(name) ?? value) !== value)
        return before.has(name) ? undefined : this.#withEachValue(name, parts, text, before);
      captures.set(name, value);
    }
    return captures;
  }

  /** RE2 cannot ask for the same text twice, so this tries each text that the line has twice. */
  #withEachValue(
    name: string,
    parts: readonly Part[],
    text: string,
    before: Captures,
  ): Captures | undefined {
    const first = parts.findIndex((part) => part.kind === 'capture' && part.name === name);
    const [lead = '', trail = ''] = [parts[first - 1], parts[first + 1]].map((part) =>
      part?.kind === 'text' ? part.text : '',
    );
    const tried = new Set<string>();
    let stretches = 0;
    for (let start = 0; start <= (first === 0 ? 0 : text.length); start++) {
      for (let end = start; text.endsWith(lead, start) && 2 * end - start <= text.length; end++) {
        if (++stretches > MOST_STRETCHES || this.#valuesLeft <= 0) {
          this.gaveUp = true;
          return undefined;
        }
        const value = text.slice(start, end);
        if (!text.includes(value, end)) break;
        if (!text.startsWith(trail, end) || tried.has(value)) continue;
        tried.add(value);
        this.#valuesLeft--;
        const found = this.#asRegexp(parts, text, new Map(before).set(name, value));
        if (found) return found;
      }
    }
    return undefined;
  }

  #require(source: string, what: string): RE2JS {
    const compiled = this.#compile(source);
    if (compiled) return compiled;
    throw new Fault(`in ${what}: ${regexpFault(source)}`);
  }

  #compile(source: string): RE2JS | undefined {
    if (!this.#compiled.has(source)) {
      if (this.#compiled.size >= MOST_COMPILED) this.#compiled.clear();
      this.#compiled.set(source, tryCompile(source));
    }
    return this.#compiled.get(source);
  }
}

/** A reference to nothing is plain text, so that a misspelt name does not match everything. */
function textOf(part: Part, captures: Captures): string {
  if (part.kind === 'text' || part.kind === 'constant') return part.text;
  return (part.kind === 'reference' ? captures.get(part.name) : undefined) ?? part.source;
}

/** Whether `text` is the pieces with anything between them. */
function holdsInOrder(text: string, pieces: readonly string[]): boolean {
  const [first = '', last = ''] = [pieces[0], pieces.at(-1)];
  if (pieces.length === 1) return text === first;
  if (!text.startsWith(first)) return false;
  let done = first.length;
  for (const piece of pieces.slice(1, -1)) {
    const found = text.indexOf(piece, done);
    if (found < 0) return false;
    done = found + piece.length;
  }
  return text.endsWith(last) && text.length - last.length >= done;
}
