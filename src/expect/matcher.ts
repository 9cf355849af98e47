import type { RE2JS } from 're2js';
import { Fault } from '../engine/errors';
import { quoteMeta } from '../text/go-strings';
import { compileRegexp, regexpFault } from './regexp';
import type { Part, Template } from './template';

export type Captures = ReadonlyMap<string, string>;

const COMPARISONS_PER_CHECK = 4096;
const MOST_COMPILED = 1000;

/** Compares output with templates. Each comparison of two lines takes polynomial time. */
export class Matcher {
  readonly #compiled = new Map<string, RE2JS | undefined>();
  #comparisons = 0;

  /** `checkTime` throws when the script is out of time, which no timer could tell us. */
  constructor(private readonly checkTime: () => void) {}

  /**
   * The captures after a match of the whole output. Each run of lines between two gaps takes the
   * first place where it fits and keeps it: trying the others could take exponential time.
   */
  all(
    templates: readonly Template[],
    lines: readonly string[],
    before: Captures,
  ): Captures | undefined {
    const runs: Template[][] = [[]];
    for (const template of templates) {
      if (template.isGap) runs.push([]);
      else runs.at(-1)?.push(template);
    }
    let captures = before;
    let done = 0;
    for (const [index, run] of runs.entries()) {
      const lastStart = lines.length - run.length;
      const latest = index === 0 ? Math.min(0, lastStart) : lastStart;
      let start = index === runs.length - 1 ? Math.max(done, lastStart) : done;
      let found: Captures | undefined;
      while (start <= latest && !found) found = this.#run(run, lines, start++, captures);
      if (!found) return undefined;
      captures = found;
      done = start - 1 + run.length;
    }
    return captures;
  }

  /** The captures after a match of one line. */
  line(template: Template, line: string, captures: Captures): Captures | undefined {
    if (++this.#comparisons % COMPARISONS_PER_CHECK === 0) this.checkTime();
    const { regexp, parts } = template;
    if (regexp !== undefined && this.#compile(regexp)?.matcher(line).matches()) return captures;
    return this.parts(parts, line, captures);
  }

  parts(parts: readonly Part[], text: string, captures: Captures): Captures | undefined {
    const [first] = parts;
    if (parts.length === 1 && first?.kind === 'text')
      return first.text === text ? captures : undefined;
    if (parts.some(({ kind }) => kind === 'pattern' || kind === 'capture')) {
      return this.#asRegexp(parts, text, captures);
    }
    const pieces = [''];
    for (const part of parts) {
      if (part.kind === 'any') pieces.push('');
      else pieces[pieces.length - 1] += textOf(part, captures);
    }
    return holdsInOrder(text, pieces) ? captures : undefined;
  }

  #run(
    run: readonly Template[],
    lines: readonly string[],
    start: number,
    before: Captures,
  ): Captures | undefined {
    let captures: Captures | undefined = before;
    for (let index = 0; captures && index < run.length; index++) {
      captures = this.line(run[index] as Template, lines[start + index] as string, captures);
    }
    return captures;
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
    const match = this.#require(source.join(''), 'a line of expected output').matcher(text);
    if (!match.matches()) return undefined;
    if (groups.length === 0) return before;
    const captures = new Map(before);
    for (const [index, name] of groups.entries()) {
      const value = match.group(`capture_${index + 1}`) ?? '';
      if ((captures.get(name) ?? value) !== value) return undefined;
      captures.set(name, value);
    }
    return captures;
  }

  #require(source: string, what: string): RE2JS {
    const compiled = this.#compile(source);
    if (compiled) return compiled;
    throw new Fault(`in ${what}: ${regexpFault(source)}`);
  }

  #compile(source: string): RE2JS | undefined {
    if (!this.#compiled.has(source)) {
      if (this.#compiled.size >= MOST_COMPILED) this.#compiled.clear();
      this.#compiled.set(source, regexpFault(source) ? undefined : compileRegexp(source));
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
