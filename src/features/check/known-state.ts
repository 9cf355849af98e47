import path from 'node:path';
import type { ParsedLine } from '../../core/line';
import { closestName } from '../../util/spelling';
import { assigns, type Surroundings } from '../diagnoses/line/examined-line';
import type { ParsedScript } from '../diagnoses/parsed-script';

/** Stands for a value that only a run would know. */
export const UNKNOWN = '\ue000';

const WORK = path.resolve('/work');
/** Set only on some systems, or by what runs the tests. */
const MAY_BE_SET =
  /^(?:GIT_(?:AUTHOR|COMMITTER)_\w+|TMP|TEMP|USERPROFILE|SYSTEM(?:ROOT|DRIVE)|WINDIR|COMSPEC|PATHEXT|NODE_V8_COVERAGE|GOCOVERDIR|GORACE|TRYSCRIPT_\w+)$/;

/** What is certain about a script's state at each line, without running any. */
export class KnownState implements Surroundings {
  readonly #variables: Map<string, string>;
  /** The archive's files, until something may have changed them. */
  #files: Map<string, Buffer> | undefined;
  #stdout: Buffer | undefined;

  constructor(
    private readonly archive: ParsedScript,
    variables: readonly string[],
    /** A project's code has run, and may have set any variable or mode. */
    public isOpen: boolean,
  ) {
    this.#variables = new Map(variables.map((name) => [name, name === '$' ? '$' : UNKNOWN]));
    this.#files = new Map(archive.sections.map(({ name, data }) => [this.mkAbs(name), data]));
  }

  /** A variable's value for expansion. One that is certainly not set is added to `unset`. */
  lookup(name: string, unset: Set<string>): string {
    const value = this.getenv(name) ?? (this.#mayBeSet(name) ? UNKNOWN : undefined);
    if (value === undefined) unset.add(name);
    return value ?? '';
  }

  /** Takes note of what a line does. */
  pass({ kind, name, args, facts, guards }: ParsedLine): void {
    const words = args.map(({ value }) => value);
    const isConditional = guards.length > 0;
    if (kind === 'project' || kind === 'unknown') this.isOpen = true;
    if (kind === 'built-in' && name === 'env') this.#assign(words, isConditional);
    else if (facts.sets) {
      const names =
        facts.sets === 'named'
          ? words
          : this.archive.data.toString().match(/(?<=\{\{)[\w-]+(?=:)/g);
      for (const word of names ?? []) this.#variables.set(word.replace(/=.*/s, ''), UNKNOWN);
    }
    if (facts.isReadOnly) return;
    const echoes = kind === 'built-in' && name === 'echo';
    const isKnown = echoes && !isConditional && !words.some((word) => word.includes(UNKNOWN));
    this.#stdout = isKnown ? Buffer.from(`${words.join(' ')}\n`) : undefined;
    if (!echoes) this.#files = undefined;
  }

  getenv(name: string): string | undefined {
    return this.#variables.get(name);
  }

  isAssigned(name: string): boolean {
    return assigns(this.archive.script, name);
  }

  mkAbs(file: string): string {
    return path.resolve(WORK, file);
  }

  stream(name: string): Buffer | undefined {
    return name === 'stdout' ? this.#stdout : undefined;
  }

  contentOf(file: string): Buffer | undefined {
    return this.#files?.get(this.mkAbs(file));
  }

  paths(): string[] {
    return [...(this.#files?.keys() ?? [])];
  }

  #assign(words: readonly string[], isConditional: boolean): void {
    for (const word of words) {
      const [name = '', value] = word.split(/=(.*)/s);
      if (value !== undefined) this.#variables.set(name, isConditional ? UNKNOWN : value);
      if (name.includes(UNKNOWN)) this.isOpen = true;
    }
  }

  #mayBeSet(name: string): boolean {
    if (MAY_BE_SET.test(name)) return true;
    if (!this.isOpen || !/^[A-Za-z_]/.test(name)) return false;
    // Whatever the project's code sets, it is hardly a name one slip away from the script's own.
    const own = [...this.#variables.keys()].filter(
      (known) => known.length === name.length && this.isAssigned(known),
    );
    const twin = closestName(name, own);
    return twin === undefined || [...twin].sort().join('') !== [...name].sort().join('');
  }
}
