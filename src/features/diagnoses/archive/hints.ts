import type { ParsedScript } from '../parsed-script';
import type { FileRule } from '../rule';
import { commandsInFile } from './commands-in-file';
import { conflictInScript } from './conflict-in-script';
import { commandBehindCR } from './lone-cr';
import { nearMarker } from './near-marker';

const SHELL = /^(?:ba|da|z|k)?sh$/;

const crlfProgram: FileRule<ParsedScript> = {
  name: 'crlf-program',
  check({ sections, statements }) {
    const advice = 'if Git converted the script, put "*.txtar -text" in .gitattributes';
    const runsShell = (index: number): boolean =>
      SHELL.test(statements[index]?.args[0]?.value ?? '');
    const isGivenToShell = (file: string): boolean =>
      statements.some(
        ({ name, args }, index) =>
          args.some(({ value }) => value.includes(file)) &&
          runsShell(name === 'stdin' ? index + 1 : index),
      );
    return sections.flatMap(({ name, line, data }) => {
      if (!data.includes('\r\n')) return [];
      if (/^#!.*\r\n/.test(data.toString('latin1', 0, 256))) {
        return [
          {
            line: line + 1,
            message: `the #! line of ${name}, ends in CRLF, and the CR counts as part of it; ${advice}`,
          },
        ];
      }
      if (!SHELL.test(name.split('.').at(-1) ?? '') && !isGivenToShell(name)) return [];
      return [
        {
          line,
          message: `the file ${name}, has CRLF line ends, and a shell takes each CR for part of a word; ${advice}`,
        },
      ];
    });
  },
};

/** The rule's findings, worded to follow "line N, ". */
const asClause = (rule: FileRule<ParsedScript>): FileRule<ParsedScript> => ({
  name: rule.name,
  check: (archive) =>
    rule
      .check(archive)
      .map(({ line, message }) => ({ line, message: `perhaps the cause: ${message}` })),
});

const ARCHIVE_HINTS: readonly FileRule<ParsedScript>[] = [
  nearMarker,
  crlfProgram,
  asClause(commandBehindCR),
  asClause(commandsInFile),
  asClause(conflictInScript),
];

/** For a script that has failed: the first finding of each rule. */
export function archiveHints(archive: ParsedScript): string[] {
  return ARCHIVE_HINTS.flatMap((rule) => rule.check(archive).slice(0, 1)).map(
    ({ line, message }) => `line ${line}, ${message}`,
  );
}
