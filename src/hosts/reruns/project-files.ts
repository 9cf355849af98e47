import fs from 'node:fs';
import path from 'node:path';
import { walk } from '../../suite/glob';
import { packageRoot } from '../../suite/project/packages';
import { isWithin } from '../../util/paths';

const NOT_INPUT = /^(?:\.|node_modules$|coverage$)/;
const TEST_FILE = /\.(?:test|spec)\.[cm]?[jt]sx?$/;

function mayHoldInputs(folder: string): boolean {
  if (NOT_INPUT.test(path.basename(folder))) return false;
  try {
    // Build tools such as Cargo mark their output so.
    return !fs.readdirSync(folder).includes('CACHEDIR.TAG');
  } catch {
    return false;
  }
}

/** The package that holds a folder, or the workspace if the runner was started above that. */
export function projectRoot(folder: string): string {
  const root = packageRoot(folder) ?? folder;
  return isWithin(process.cwd(), root) ? process.cwd() : root;
}

/** The files on which scripts may depend. We cannot know what a program reads, so nearly all. */
export function filesBelow(root: string): string[] {
  return walk(root, mayHoldInputs).filter((file) => !TEST_FILE.test(file));
}
