import type { ParsedLine } from '../../core/line';
import type { Registry } from '../../core/registry';
import type { Script } from '../../core/script';
import { findSections } from '../../core/txtar/markers';
import { countNewlines, toText } from '../../util/bytes';

export interface FileSection {
  readonly name: string;
  /** Of its marker. */
  readonly line: number;
  readonly data: Buffer;
}

/** A script as it can be read without a run, for `-check`, the diagnoses, updates and live output. */
export class ParsedScript {
  /** The text above the first marker. */
  readonly script: string;
  readonly sections: readonly FileSection[];
  #statements: readonly ParsedLine[] | undefined;

  constructor(
    readonly data: Buffer,
    readonly firstLine: number,
    private readonly registry: Registry<Script>,
  ) {
    const sections = findSections(data);
    this.script = toText(data.subarray(0, sections[0]?.markerStart));
    let [line, counted] = [firstLine, 0];
    this.sections = sections.map(({ name, markerStart, start, end }) => {
      line += countNewlines(data.subarray(counted, markerStart));
      counted = markerStart;
      return { name, line, data: data.subarray(start, end) };
    });
  }

  /** Its commands as they are written. Worked out on demand, since most rules stop at a quicker test. */
  get statements(): readonly ParsedLine[] {
    this.#statements ??= this.lines.flatMap(
      ({ number, text }) => this.readLine(text, number) ?? [],
    );
    return this.#statements;
  }

  get lines(): { readonly number: number; readonly text: string }[] {
    return this.script.split('\n').map((text, index) => ({ number: this.firstLine + index, text }));
  }

  /** Leaves variables as `$NAME`. Undefined for a line with no command. */
  readLine(line: string, number = 0): ParsedLine | undefined {
    const text = line.replace(/\n$/, '');
    try {
      return this.registry.parseLine(number, text, (name) => `$${name}`);
    } catch {
      const statement = { guards: [], expects: 'success', name: '', args: [] } as const;
      return { ...statement, number, text, kind: 'unknown', facts: {}, fault: 'an open quote' };
    }
  }

  /** Whether some line has the file's name among its words, with or without its folders. */
  names(file: string): boolean {
    const base = file.split('/').findLast(Boolean) ?? file;
    return this.statements.some(
      ({ name, args }) => name.includes(base) || args.some(({ value }) => value.includes(base)),
    );
  }

  /** Whether a comparison holds a program's output to this section, and so vouches for its text. */
  compares(file: string): boolean {
    const isFile = (word: string): boolean =>
      word === file || word.endsWith(`/${file}`) || file.endsWith(`/${word}`);
    return this.statements.some(
      ({ name, args, expects }) =>
        name.startsWith('cmp') && expects === 'success' && args.some(({ value }) => isFile(value)),
    );
  }
}
