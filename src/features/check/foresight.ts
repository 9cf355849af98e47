import path from 'node:path';
import { assigns } from '../../core/dispatch/surroundings';
import { splitWords, type Word } from '../../core/language/lexer';
import { closestName } from '../../util/spelling';
import type { Archive } from '../diagnoses/archive/archive';
import type { Call, Surroundings } from '../diagnoses/line/call';

/** Stands for a value that only a run would know. */
export const UNKNOWN = '\ue000';

const WORK = path.resolve('/work');
/** Built-ins after which files and output are as they were. */
const ONLY_LOOKS = /^(?:cmp\w*|env|exists|grep|skip|std(?:out|err|in)|status)$/;
/** Built-ins that set variables which their words name, or their files capture. */
const SETS_VARIABLES = /^(?:cmpmatch|cmptree|env2upper|stdout2env|waitmatch)$/;
/** Set only on some systems, or by what runs the tests. */
const MAY_BE_SET =
  /^(?:GIT_(?:AUTHOR|COMMITTER)_\w+|TMP|TEMP|USERPROFILE|SYSTEM(?:ROOT|DRIVE)|WINDIR|COMSPEC|PATHEXT|NODE_V8_COVERAGE|GOCOVERDIR|GORACE|TRYSCRIPT_\w+)$/;

export interface Reading {
  readonly words: readonly Word[];
  readonly unset: ReadonlySet<string>;
}

/** What is certain about a script's state at each line, without running any. */
export class Foresight implements Surroundings {
  readonly #variables: Map<string, string>;
  /** The archive's files, until something may have changed them. */
  #files: Map<string, Buffer> | undefined;
  #stdout: Buffer | undefined;

  constructor(
    private readonly archive: Archive,
    variables: readonly string[],
    /** A project's code has run, and may have set any variable or mode. */
    public isOpen: boolean,
  ) {
    this.#variables = new Map(variables.map((name) => [name, name === '$' ? '$' : UNKNOWN]));
    this.#files = new Map(archive.sections.map(({ name, data }) => [this.mkAbs(name), data]));
  }

  /** Throws at an open quote. */
  read(text: string): Reading {
    const unset = new Set<string>();
    const words = splitWords(text, (name) => {
      const value = this.getenv(name);
      if (value !== undefined) return value;
      if (this.#mayBeSet(name)) return UNKNOWN;
      unset.add(name);
      return '';
    });
    return { words, unset };
  }

  /** Takes note of what a line does. */
  pass({ kind, name, args }: Call, isConditional: boolean): void {
    const words = args.map(({ value }) => value);
    if (kind === 'project' || kind === 'unknown') this.isOpen = true;
    if (kind === 'built-in' && name === 'env') this.#assign(words, isConditional);
    if (kind === 'built-in' && SETS_VARIABLES.test(name)) {
      const captures = name.startsWith('cmp')
        ? this.archive.data.toString().match(/(?<=\{\{)[\w-]+(?=:)/g)
        : words;
      for (const word of captures ?? []) this.#variables.set(word.replace(/=.*/s, ''), UNKNOWN);
    }
    if (kind === 'built-in' && ONLY_LOOKS.test(name)) return;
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
