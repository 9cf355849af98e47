import { splitLines, toBuffer, toText } from '../../../util/bytes';
import { type Revision, revisedLines } from '../line-edits';
import type { Captures } from '../matcher';
import type { Template } from '../template';

/** Those of the variables that are set. */
export function valuesOf(names: Iterable<string>, variables: Pick<Captures, 'get'>): Captures {
  const entries = Array.from(names, (name) => [name, variables.get(name)] as const);
  return new Map(entries.filter((entry): entry is [string, string] => entry[1] !== undefined));
}

/** The names that the lines use and do not capture. Each comparison captures afresh. */
export function referencesIn(wanted: readonly Template[]): Set<string> {
  const parts = wanted.flatMap((template) => template.parts);
  const names = new Set(parts.flatMap((part) => (part.kind === 'reference' ? [part.name] : [])));
  for (const part of parts) if (part.kind === 'capture') names.delete(part.name);
  return names;
}

/** Lines that stay keep their own bytes, and so do the blank ones at the end. */
export function revisedFile(
  golden: Buffer,
  expected: readonly string[],
  revisions: readonly Revision[],
): Buffer {
  const own = splitLines(toText(golden)).map((line) => line.replace(/\n$/, ''));
  const lines = own.some((line) => /\r./.test(line)) ? expected : own;
  const revised = [...revisedLines(lines, revisions), ...lines.slice(expected.length)];
  return toBuffer(revised.map((line) => `${line}\n`).join(''));
}
