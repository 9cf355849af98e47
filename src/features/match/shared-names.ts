// With -unordered, no line comes first to give a capture its value. So for a name that several
// lines use, each possible value is tried.
import type { LineIndex } from './line-index';
import type { Captures, Matcher } from './matcher';
import type { Pausable } from './pausable';
import type { Template } from './template';

/** Trying all could take exponential time. */
const MOST_RETRIES = 1000;

export interface UnorderedInput {
  readonly matcher: Matcher;
  readonly templates: readonly Template[];
  readonly lines: readonly string[];
  readonly index: LineIndex;
}

/** A line that captures shared names, and the others whose names are all known once it has. */
interface CapturingLine {
  readonly template: Template;
  readonly names: readonly string[];
  readonly dependents: Template[];
  /** How many of its candidates have been tried, and the one that it has now. */
  tried: number;
  line: number | undefined;
}

const namesIn = ({ parts }: Template): string[] => [
  ...new Set(parts.flatMap((part) => ('name' in part ? [part.name] : []))),
];

/** Just the captures that a line uses, since each match copies all that it is given. */
export function capturesFor(captures: Captures, template: Template): Captures {
  const names = namesIn(template).filter((name) => captures.has(name));
  return new Map(names.map((name) => [name, captures.get(name) as string]));
}

/** A depth-first search for values with which every line that uses them occurs in the output. */
export class SharedNames {
  readonly independent: Template[] = [];
  readonly #sources: CapturingLine[] = [];
  readonly #values: Map<string, string>;
  /** The most promising value for each name, for the diff when no set of values fits. */
  readonly best: Map<string, string>;
  readonly #taken = new Set<number | undefined>();
  #depth = 0;
  #retries = 0;

  constructor(
    private readonly sides: UnorderedInput,
    before: Captures,
  ) {
    [this.#values, this.best] = [new Map(before), new Map(before)];
    const uses = new Map<string, number>();
    for (const name of sides.templates.flatMap(namesIn)) uses.set(name, (uses.get(name) ?? 0) + 1);
    const sourceOf = new Map<string, number>();
    for (const template of sides.templates) {
      const names = template.parts
        .flatMap((part) => (part.kind === 'capture' ? [part.name] : []))
        .filter((name) => uses.get(name) !== 1 && !sourceOf.has(name) && !before.has(name));
      for (const name of names) sourceOf.set(name, this.#sources.length);
      if (names.length > 0)
        this.#sources.push({ template, names, dependents: [], tried: 0, line: undefined });
    }
    for (const template of sides.templates) {
      const last = Math.max(-1, ...namesIn(template).map((name) => sourceOf.get(name) ?? -1));
      const source = this.#sources[last];
      if (!source && !template.isGap) this.independent.push(template);
      else if (source?.template !== template) source?.dependents.push(template);
    }
  }

  get hasNames(): boolean {
    return this.#sources.length > 0;
  }

  get gaveUp(): boolean {
    return this.#retries > MOST_RETRIES;
  }

  /** The next set of values, which holds until the next call. */
  *next(): Pausable<Captures | undefined> {
    if (this.hasNames && this.#depth === this.#sources.length) this.#depth--;
    while (this.#depth >= 0 && !this.gaveUp) {
      const source = this.#sources[this.#depth];
      if (!source) return this.#values;
      const isRetry = source.line !== undefined;
      const found = yield* this.#advance(source);
      if (found && isRetry) this.#retries++;
      this.#depth += found ? 1 : -1;
    }
    return undefined;
  }

  /** Gives a source its next line, if there is one. */
  *#advance(source: CapturingLine): Pausable<boolean> {
    const { matcher, lines, index } = this.sides;
    const { template, names, dependents } = source;
    const forget = (): void => {
      for (const name of names) this.#values.delete(name);
    };
    this.#taken.delete(source.line);
    forget();
    const known = capturesFor(this.#values, template);
    const candidates = index.candidates(template, known);
    while (source.tried < candidates.length) {
      if (matcher.needsPause()) yield;
      const line = candidates[source.tried++] as number;
      const after = this.#taken.has(line)
        ? undefined
        : matcher.line(template, lines[line] as string, known);
      if (!after) continue;
      const found = names.map((name) => [name, after.get(name) ?? ''] as const);
      for (const [name, value] of found) this.#values.set(name, value);
      const fits = yield* this.#allOccur(dependents);
      for (const [name, value] of found)
        if (!this.best.has(name) || (fits && this.#retries === 0)) this.best.set(name, value);
      if (!fits) continue;
      source.line = line;
      this.#taken.add(line);
      return true;
    }
    forget();
    [source.tried, source.line] = [0, undefined];
    return false;
  }

  *#allOccur(templates: readonly Template[]): Pausable<boolean> {
    const { matcher, lines, index } = this.sides;
    for (const template of templates) {
      const known = capturesFor(this.#values, template);
      let occurs = false;
      for (const line of index.candidates(template, known)) {
        occurs = matcher.line(template, lines[line] as string, known) !== undefined;
        if (occurs) break;
        if (matcher.needsPause()) yield;
      }
      if (!occurs) return false;
    }
    return true;
  }
}
