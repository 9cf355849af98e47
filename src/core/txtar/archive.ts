import fs from 'node:fs';
import path from 'node:path';
import { type Bytes, toBuffer, withFinalNewline } from '../../util/bytes';
import { makeDirs, writeFile } from '../../util/files';
import { goQuote } from '../../util/go-strings';
import { osCall } from '../../util/os-error';
import { isWithin, landingPlace } from '../../util/paths';
import { findSections } from './markers';

/** One file of an archive. */
export interface ArchiveFile {
  name: string;
  data: Buffer;
}

/** The text before the first `-- name --` line, and the files that follow it. */
export interface Archive {
  comment: Buffer;
  files: ArchiveFile[];
}

/** An archive whose contents may be strings. */
export interface ArchiveInput {
  readonly comment?: Bytes;
  readonly files?: readonly { readonly name: string; readonly data: Bytes }[];
}

/** Reads an archive. Any bytes are a valid archive; a missing final newline is supplied. */
export function parse(input: Bytes): Archive {
  const data = toBuffer(input);
  const sections = findSections(data);
  return {
    comment: withFinalNewline(data.subarray(0, sections[0]?.markerStart)),
    files: sections.map(({ name, start, end }) => ({
      name,
      data: withFinalNewline(data.subarray(start, end)),
    })),
  };
}

/** Reads the archive in a file. */
export function parseFile(file: string | URL): Archive {
  return parse(osCall('open', String(file), () => fs.readFileSync(file)));
}

/** Writes an archive as bytes. Contents for which `needsQuote` holds must be quoted first. */
export function format({ comment = '', files = [] }: ArchiveInput): Buffer {
  const parts = files.flatMap(({ name, data }) => [`-- ${name} --\n`, data]);
  return Buffer.concat([comment, ...parts].map((part) => withFinalNewline(toBuffer(part))));
}

/**
 * Extracts an archive's files below `dir`. An existing file is an error, never overwritten.
 * If any name leads outside `dir`, through a link or not, nothing is written.
 */
export function write({ files = [] }: ArchiveInput, dir: string): void {
  const root = landingPlace(path.resolve(dir));
  for (const { name } of files) {
    const target = path.resolve(root, name);
    if (path.isAbsolute(name) || !isWithin(root, target) || !isWithin(root, landingPlace(target))) {
      throw new Error(`${goQuote(name)}: outside parent directory`);
    }
  }
  for (const { name, data } of files) {
    const target = path.join(dir, path.relative(root, path.resolve(root, name)));
    makeDirs(path.dirname(target));
    writeFile(target, toBuffer(data), { exclusive: true });
  }
}
