// What the refusals look at: a section, and the content that an update has for it.
import { splitLines, toText } from '../../../util/bytes';
import { commandsInFile } from '../archive/commands-in-file';
import { type Conflict, findConflicts } from '../merge-conflict';
import type { FileSection, ParsedScript } from '../parsed-script';

export interface Overwrite {
  readonly archive: ParsedScript;
  /** What the rules for a run find in the archive, by the lines of its file. */
  readonly conflicts: readonly Conflict[];
  readonly strandedCommands: readonly number[];
  readonly section: FileSection;
  /** The section's lines and those that would take their place, without blanks at their ends. */
  readonly old: readonly string[];
  readonly fresh: readonly string[];
  /** The old lines that are not among the new. */
  readonly lost: readonly { readonly line: number; readonly text: string }[];
  /** It belongs to a folder's picture, whose files are of all kinds. */
  readonly isOfTree: boolean;
}

const linesOf = (data: Buffer): string[] => splitLines(toText(data)).map((line) => line.trimEnd());

/** For the sections of one archive, of which an update may overwrite thousands. */
export function overwrites(
  archive: ParsedScript,
): (section: FileSection, content: Buffer, isOfTree: boolean) => Overwrite {
  const { data, firstLine } = archive;
  const conflicts = (data.includes('<<<<<<<') ? findConflicts(linesOf(data)) : []).map(
    ({ first, last }) => ({ first: firstLine + first, last: firstLine + last }),
  );
  const strandedCommands = commandsInFile.check(archive).map(({ line }) => line);
  return (section, content, isOfTree) => {
    const [old, fresh] = [linesOf(section.data), linesOf(content)];
    const gone = new Set(old);
    for (const text of fresh) gone.delete(text);
    const lost = old.flatMap((text, index) =>
      gone.has(text) ? [{ line: section.line + 1 + index, text }] : [],
    );
    return { archive, conflicts, strandedCommands, section, old, fresh, lost, isOfTree };
  };
}
