import fs from 'node:fs';
import path from 'node:path';
import { errorCode } from '../text/errors';
import { OsError } from './os-error';

type RemoveEmptied = (dir: Buffer) => unknown;

const SEPARATOR = Buffer.from(path.sep);

/** Removes a file or a tree, read-only folders included. Links are removed, never followed. */
export function removeTree(target: string, removeEmptied: RemoveEmptied = fs.rmdirSync): void {
  try {
    // Paths are bytes, since a program may have made names that are not UTF-8.
    remove(Buffer.from(target), fs.lstatSync(target).isDirectory(), removeEmptied);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw new OsError('unlinkat', target, error);
  }
}

/** The same, but folders go on another thread: on many disks each waits about a millisecond. */
export async function removeTreeInBackground(target: string): Promise<void> {
  const emptied: Buffer[] = [];
  removeTree(target, (dir) => emptied.push(dir));
  for (const dir of emptied) {
    // Such as a parent that is read-only, which only now shows.
    const failure = await new Promise((resolve) => fs.rmdir(dir, resolve));
    if (failure) return removeTree(target);
  }
}

function remove(target: Buffer, isDirectory: boolean, removeEmptied: RemoveEmptied): void {
  try {
    if (isDirectory) removeDirectory(target, removeEmptied);
    else fs.unlinkSync(target);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
  }
}

function removeDirectory(dir: Buffer, removeEmptied: RemoveEmptied): void {
  try {
    removeEntries(dir, removeEmptied);
  } catch (error) {
    // Fixing permissions only after a refusal keeps the usual case to the fewest system calls.
    if (!grantAccess(dir)) throw error;
    removeEntries(dir, removeEmptied);
  }
  removeEmptied(dir);
}

/** False if the owner already had all access, so that trying again would be futile. */
function grantAccess(dir: Buffer): boolean {
  if ((fs.statSync(dir).mode & 0o700) === 0o700) return false;
  fs.chmodSync(dir, 0o700);
  return true;
}

function removeEntries(dir: Buffer, removeEmptied: RemoveEmptied): void {
  for (const entry of fs.readdirSync(dir, { withFileTypes: true, encoding: 'buffer' })) {
    // Asked for names as bytes, Bun gives the names alone.
    const isBareName = Buffer.isBuffer(entry);
    const child = Buffer.concat([dir, SEPARATOR, isBareName ? entry : entry.name]);
    const type = isBareName ? fs.lstatSync(child, { throwIfNoEntry: false }) : entry;
    remove(child, type?.isDirectory() ?? false, removeEmptied);
  }
}
