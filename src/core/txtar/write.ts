import path from 'node:path';
import { toBuffer } from '../../util/bytes';
import { makeDirs, writeFile } from '../../util/files';
import { goQuote } from '../../util/go-strings';
import { isWithin, landingPlace } from '../../util/paths';
import type { ArchiveInput } from './archive';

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
