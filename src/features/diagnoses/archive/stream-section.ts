import type { Word } from '../../../core/language/lexer';
import type { ParsedLine } from '../../../core/line';
import { patternOf } from '../line/examined-line';
import type { FileSection, ParsedScript } from '../parsed-script';
import type { FileRule } from '../rule';

/** The words of a line that name files, where `stdout` would not stand for the stream. */
function fileWords(line: ParsedLine): string[] {
  const { facts, args } = line;
  const words = facts.streams === 'first' ? args.slice(-1) : args;
  const isFile = (word: Word): boolean =>
    word.value.includes('/') || (facts.streams !== 'all' && word !== patternOf(line));
  return words.filter(isFile).map(({ value }) => value);
}

function isRead({ name }: FileSection, { statements, sections }: ParsedScript): boolean {
  const inWord = new RegExp(
    String.raw`(?:^|\b(?:cat|cp|cmp|diff) |< |[/<='"])(?<!/dev/)${name}(?![\w.-])`,
  );
  const inProgram = new RegExp(String.raw`(?:\bcat |[/<'"])(?<!/dev/)${name}(?![\w.-])`);
  return (
    statements.some((statement) => fileWords(statement).some((word) => inWord.test(word))) ||
    sections.some((other) => other.name !== name && inProgram.test(other.data.toString('latin1')))
  );
}

export const streamSection: FileRule<ParsedScript> = {
  name: 'stream-section',
  check: (archive) =>
    archive.sections
      .filter((section) => /^std(?:out|err)$/.test(section.name) && !isRead(section, archive))
      .map(({ name, line }) => ({
        line,
        message: `nothing reads the file ${name}, and no output is compared with it by its name alone; rename it to want, and write "cmp ${name} want"`,
      })),
};
