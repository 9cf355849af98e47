// What the rules about a whole script look at.
import { parseStatement, type Statement, splitWords } from '../../../core/language/lexer';
import { findSections, type Section } from '../../../core/txtar/markers';
import { countNewlines, splitLines, toText } from '../../../util/bytes';

export interface FileSection {
  readonly name: string;
  /** Of its marker. */
  readonly line: number;
  readonly data: Buffer;
}

export interface Written extends Statement {
  readonly line: number;
}

/** A line as it is written, with its variables left as `$NAME`. Undefined if it has no command. */
export function readLine(text: string): Statement | undefined {
  try {
    const words = splitWords(text.replace(/\n$/, ''), (name) => `$${name}`);
    return words.length > 0 ? parseStatement(words) : undefined;
  } catch {
    return { guards: [], expects: 'success', name: '', args: [], fault: 'an open quote' };
  }
}

export class Archive {
  /** The text above the first marker. */
  readonly script: string;
  readonly sections: readonly FileSection[];
  #statements: readonly Written[] | undefined;

  constructor(
    readonly data: Buffer,
    readonly firstLine: number,
    readonly isCommand: (name: string) => boolean,
    sections: readonly Section[] = findSections(data),
  ) {
    this.script = toText(data.subarray(0, sections[0]?.markerStart));
    let [line, counted] = [firstLine, 0];
    this.sections = sections.map(({ name, markerStart, start, end }) => {
      line += countNewlines(data.subarray(counted, markerStart));
      counted = markerStart;
      return { name, line, data: data.subarray(start, end) };
    });
  }

  /** Worked out on demand, since most rules stop at a quicker test. */
  get statements(): readonly Written[] {
    this.#statements ??= splitLines(this.script).flatMap((text, index) => {
      const statement = readLine(text);
      return statement ? [{ ...statement, line: this.firstLine + index }] : [];
    });
    return this.#statements;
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
