import type { Statement } from '../../../core/language/lexer';
import type { FileRule } from '../rule';
import type { Archive, FileSection } from './archive';

/** The words of a line that name files, where `stdout` would not stand for the stream. */
function fileWords({ name, args }: Statement): string[] {
  const words = args.map(({ value }) => value);
  if (/^(?:cmp|cmpenv|cmpmatch|grep)$/.test(name)) return words.slice(-1);
  return /^(?:cat|cp|stdin|ttyin|stdout|stderr|cmpenvJSON|cmpregex)$/.test(name)
    ? words.filter((word) => word.includes('/'))
    : words;
}

function isRead({ name }: FileSection, { statements, sections }: Archive): boolean {
  const inWord = new RegExp(
    String.raw`(?:^|\b(?:cat|cp|cmp|diff) |< |[/<='"])(?<!/dev/)${name}(?![\w.-])`,
  );
  const inProgram = new RegExp(String.raw`(?:\bcat |[/<'"])(?<!/dev/)${name}(?![\w.-])`);
  return (
    statements.some((statement) => fileWords(statement).some((word) => inWord.test(word))) ||
    sections.some((other) => other.name !== name && inProgram.test(other.data.toString('latin1')))
  );
}

export const streamSection: FileRule<Archive> = {
  name: 'stream-section',
  check: (archive) =>
    archive.sections
      .filter((section) => /^std(?:out|err)$/.test(section.name) && !isRead(section, archive))
      .map(({ name, line }) => ({
        line,
        message: `nothing reads the file ${name}, and no output is compared with it by its name alone; rename it to want, and write "cmp ${name} want"`,
      })),
};
