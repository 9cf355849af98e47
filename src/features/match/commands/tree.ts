import fs from 'node:fs';
import path from 'node:path';
import { osCall } from '../../../util/os-error';
import type { Work } from '../pace';

/** What is not a folder: a file, or something that an archive cannot hold, in words. */
export type Tree = Map<string, 'file' | `a ${string}`>;

/** All below `root` but folders, by paths with slashes. Links are not followed. */
export function* readTree(root: string, leftOut: readonly string[]): Work<Tree> {
  const tree: Tree = new Map();
  const folders = [''];
  for (const folder of folders) {
    const dir = path.join(root, folder);
    for (const entry of osCall('open', dir, () => fs.readdirSync(dir, { withFileTypes: true }))) {
      const [name, file] = [folder + entry.name, path.join(dir, entry.name)];
      if (leftOut.includes(file)) continue;
      if (entry.isDirectory()) folders.push(`${name}/`);
      else if (entry.isSymbolicLink()) tree.set(name, `a link to ${fs.readlinkSync(file)}`);
      else tree.set(name, entry.isFile() ? 'file' : 'a pipe, socket or device');
    }
    yield;
  }
  return tree;
}
