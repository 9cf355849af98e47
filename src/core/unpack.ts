import fs from 'node:fs';
import path from 'node:path';
import { errorCode } from '../util/errors';
import { makeDirs, writeFile } from '../util/files';
import { compareBytes, goQuote } from '../util/go-strings';
import { isWithin, landingPlace } from '../util/paths';
import { Fault } from './errors';
import { expand } from './language/expand';
import type { WorkFiles } from './state/files';
import type { ArchiveFile } from './txtar/archive';

type Place = Pick<WorkFiles, 'workDir' | 'hasFixtures'>;

export interface UnpackParts {
  readonly files: Place;
  readonly variables: { getenv(name: string): string };
  readonly settings: { readonly requireSortedNames: boolean; readonly requireUniqueNames: boolean };
}

/** Writes files into `$WORK` and returns their paths. Names may use the initial variables. */
export function unpackFiles(parts: UnpackParts, files: readonly ArchiveFile[]): string[] {
  const { variables, settings } = parts;
  const { workDir } = parts.files;
  if (settings.requireSortedNames) requireSorted(files.map(({ name }) => name));
  const dirs = new Set([workDir]);
  const written = new Set<string>();
  return files.map(({ name, data }) => {
    const target = path.resolve(workDir, expand(name, variables.getenv));
    const dir = path.dirname(target);
    // Only copied fixtures can have put links in the way.
    const mayHaveLinks = parts.files.hasFixtures;
    if (!isWithin(workDir, target) || (mayHaveLinks && !isWithin(workDir, landingPlace(dir)))) {
      throw new Fault(`file name ${goQuote(name)} is outside the work directory`);
    }
    if (!dirs.has(dir)) makeDirs(dir);
    dirs.add(dir);
    if (mayHaveLinks && !written.has(target)) removeFixture(target);
    written.add(target);
    try {
      writeFile(target, data, { exclusive: settings.requireUniqueNames });
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw error;
      throw new Fault(`${name} would overwrite ${target} (because RequireUniqueNames is enabled)`);
    }
    return target;
  });
}

/** Makes way for an archive's file, where the fixture is a link or read-only too. */
function removeFixture(file: string): void {
  if (fs.lstatSync(file, { throwIfNoEntry: false })?.isDirectory() === false) fs.unlinkSync(file);
}

function requireSorted(names: readonly string[]): void {
  for (const [index, name] of names.entries()) {
    const previous = names[index - 1];
    if (previous !== undefined && compareBytes(previous, name) > 0) {
      throw new Fault(
        `file names are not sorted: ${name} must come before ${previous} (because requireSortedNames is enabled)`,
      );
    }
  }
}

/** Copies a folder's contents, or a file, to a place in `$WORK`. Links are copied as links. */
export function copyFixtures(place: Place, from: string, to: string = place.workDir): void {
  // Slow to load, and most suites have no fixtures folder.
  const { copySync } = require('fs-extra') as typeof import('fs-extra');
  place.hasFixtures = true;
  copySync(fs.realpathSync(from), to);
  // The copy takes the folder's mode, and a checkout may be read-only.
  fs.chmodSync(place.workDir, fs.statSync(place.workDir).mode | 0o700);
}
