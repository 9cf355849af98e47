// Writes changed, new and removed sections into an archive, and leaves every other byte alone.

import { findSections } from '../../core/txtar/markers';
import { EMPTY, endsLine, toBuffer } from '../../util/bytes';
import { compareBytes } from '../../util/go-strings';
import type { FileSection } from '../diagnoses/parsed-script';

export interface SectionChange {
  readonly name: string;
  /** Undefined for a new file. */
  readonly section: FileSection | undefined;
  /** Undefined to remove the file. */
  readonly content: Buffer | undefined;
  /** Of the comparison that asked for it. */
  readonly line: number;
}

/** Whether the commands' lines all end in CRLF, as in a checkout that Git has converted. */
export function endsInCrlf(data: Buffer): boolean {
  const commands = data.toString('latin1', 0, findSections(data)[0]?.markerStart);
  return commands.includes('\r\n') && !/(?<!\r)\n/.test(commands);
}

/** The index of the section above which a new one goes: with those of its folder, or else last. */
function placeFor(name: string, names: readonly string[], keepsSorted: boolean): number {
  const folder = keepsSorted ? '' : name.slice(0, name.indexOf('/') + 1);
  const isSibling = (other: string): boolean =>
    (keepsSorted || folder !== '') && other.startsWith(folder);
  const later = names.findIndex((other) => isSibling(other) && compareBytes(other, name) > 0);
  return later >= 0 ? later : names.findLastIndex(isSibling) + 1 || names.length;
}

export function splice(
  { data, sections }: { readonly data: Buffer; readonly sections: readonly FileSection[] },
  changes: readonly SectionChange[],
  keepsSorted: boolean,
): Buffer {
  const places = findSections(data);
  const names = places.map(({ name }) => name);
  const lineEnd = endsInCrlf(data) ? '\r\n' : '\n';
  const added: SectionChange[][] = [...names.map(() => []), []];
  // The archive reads a last line with no end as ending in LF, so CRLF would change that file.
  const lastStaysLast = lineEnd !== '\n' && !endsLine(sections.at(-1)?.data ?? EMPTY);
  const newcomers = changes.filter(({ section }) => !section);
  for (const change of newcomers.sort((a, b) => compareBytes(a.name, b.name))) {
    const place = placeFor(change.name, names, keepsSorted);
    const isTooLow = lastStaysLast && place === names.length;
    if (isTooLow && keepsSorted)
      throw new Error(`its last line has no CRLF; end it, so that ${change.name} can follow`);
    added[isTooLow ? place - 1 : place]?.push(change);
  }
  const bySection = new Map(changes.map((change) => [change.section, change]));
  const parts = [data.subarray(0, places[0]?.markerStart)];
  const append = (part: Buffer): void => {
    // The last line of the file may lack its end.
    if (!endsLine(parts.at(-1) as Buffer)) parts.push(toBuffer(lineEnd));
    if (part.length > 0) parts.push(part);
  };
  for (const [index, above] of added.entries()) {
    for (const { name, content } of above) {
      append(toBuffer(`-- ${name} --${lineEnd}`));
      append(content as Buffer);
    }
    const place = places[index];
    const change = place && bySection.get(sections[index]);
    if (place && !change) append(data.subarray(place.markerStart, place.end));
    if (!place || !change?.content) continue;
    append(data.subarray(place.markerStart, place.start));
    append(change.content);
  }
  return Buffer.concat(parts);
}
