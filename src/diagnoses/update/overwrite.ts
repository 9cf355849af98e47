// What the refusals look at: a section, and the content that an update has for it.
import { splitLines, toText } from '../../text/bytes';
import type { Archive, FileSection } from '../archive/archive';

export interface Overwrite {
  readonly archive: Archive;
  readonly section: FileSection;
  /** The section's lines and those that would take their place, without blanks at their ends. */
  readonly old: readonly string[];
  readonly fresh: readonly string[];
  /** The old lines that are not among the new. */
  readonly lost: readonly { readonly line: number; readonly text: string }[];
  /** It belongs to a folder's picture, whose files are of all kinds. */
  readonly isOfTree: boolean;
}

export const linesOf = (data: Buffer): string[] =>
  splitLines(toText(data)).map((line) => line.trimEnd());

export function overwrite(
  archive: Archive,
  section: FileSection,
  content: Buffer,
  isOfTree = false,
): Overwrite {
  const [old, fresh] = [linesOf(section.data), linesOf(content)];
  const gone = new Set(old);
  for (const text of fresh) gone.delete(text);
  const lost = old.flatMap((text, index) =>
    gone.has(text) ? [{ line: section.line + 1 + index, text }] : [],
  );
  return { archive, section, old, fresh, lost, isOfTree };
}
