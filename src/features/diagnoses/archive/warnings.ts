import type { Finding } from '../../../core/scenario';
import type { ParsedScript } from '../parsed-script';
import { allFindings, type FileRule } from '../rule';
import { commandsInFile } from './commands-in-file';
import { conflictInScript } from './conflict-in-script';
import { commandBehindCR } from './lone-cr';
import { streamSection } from './stream-section';

const noCommands: FileRule<ParsedScript> = {
  name: 'no-commands',
  check({ script, sections: [first], firstLine }) {
    if (/^[ \t\r]*[^#\s]/m.test(script)) return [];
    if (!first)
      return [
        {
          line: firstLine,
          message: 'the script has no commands, so it checks nothing; write some, or "skip" it',
        },
      ];
    const message =
      'the script has files but no commands; commands go above the first "-- name --" line';
    return [{ line: first.line, message }];
  },
};

/** About a section's text, which a comparison that passed shows to be meant. */
const ABOUT_CONTENT: readonly FileRule<ParsedScript>[] = [commandsInFile, conflictInScript];

export const ARCHIVE_WARNINGS: readonly FileRule<ParsedScript>[] = [
  noCommands,
  commandBehindCR,
  streamSection,
  ...ABOUT_CONTENT,
];

/** The warnings for a script that has passed. */
export function archiveWarnings(archive: ParsedScript): Finding[] {
  const isVouchedFor = ({ line }: Finding): boolean => {
    const section = archive.sections.findLast((one) => one.line < line);
    return section !== undefined && archive.compares(section.name);
  };
  const empty = noCommands.check(archive);
  const hidden = commandBehindCR.check(archive);
  if (empty.length > 0) return [...hidden, ...empty];
  const doubts = allFindings(ABOUT_CONTENT, archive).filter((doubt) => !isVouchedFor(doubt));
  return [...hidden, ...streamSection.check(archive), ...doubts];
}
