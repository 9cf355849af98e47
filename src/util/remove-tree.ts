import fs from 'node:fs';
import path from 'node:path';
import { delay, pause } from './clock';
import { errorCode } from './errors';
import { OsError } from './os-error';

/** Bytes, where a program has made a name that is not UTF-8. */
type Path = string | Buffer;
type RemoveEmptied = (dir: Path) => unknown;

const SEPARATOR = Buffer.from(path.sep);
/** Doubling from 10 ms, five seconds in all. */
const WAITS_MS = Array.from({ length: 9 }, (_, index) => 10 * 2 ** index);

/** Windows holds a file while a dying process, a virus scanner or the indexer has it open. */
export function mayBeHeld(error: unknown, platform = process.platform): boolean {
  return platform === 'win32' && /^E(?:BUSY|PERM|ACCES|NOTEMPTY)$/.test(errorCode(error) ?? '');
}

/** Removes a file or a tree, read-only folders included. Links are removed, never followed. */
export function removeTree(target: string, removeEmptied: RemoveEmptied = fs.rmdirSync): void {
  try {
    remove(path.toNamespacedPath(target), fs.lstatSync(target).isDirectory(), removeEmptied);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw new OsError('unlinkat', target, error);
  }
}

/** Tries again while Windows holds a part of it, yielding how long to wait each time. */
function* attempts(target: string, waits: readonly number[]): Generator<number> {
  for (const wait of waits) {
    try {
      return removeTree(target);
    } catch (error) {
      if (!mayBeHeld(error)) throw error;
    }
    yield wait;
  }
  removeTree(target);
}

async function removeTreeWhenFree(target: string): Promise<void> {
  for (const wait of attempts(target, WAITS_MS)) await delay(wait);
}

/** For a process that is exiting. It blocks, and so gives up sooner. */
export function removeTreeBeforeExit(target: string): void {
  for (const wait of attempts(target, WAITS_MS.slice(0, -2))) pause(wait);
}

/** More than `few` folders go on another thread: on many disks each waits up to a millisecond. */
export async function removeTreeInBackground(target: string, few = 0): Promise<void> {
  if (process.platform === 'win32') return removeTreeWhenFree(target);
  const emptied: Path[] = [];
  removeTree(target, (dir) => emptied.push(dir));
  for (const dir of emptied) {
    // Such as a parent that is read-only, which only now shows.
    const failure =
      emptied.length <= few
        ? tryRmdir(dir)
        : await new Promise((resolve) => fs.rmdir(dir, resolve));
    if (failure) return removeTree(target);
  }
}

/** The error, if there is one. */
function tryRmdir(dir: Path): unknown {
  try {
    return fs.rmdirSync(dir);
  } catch (error) {
    return error;
  }
}

function remove(target: Path, isDirectory: boolean, removeEmptied: RemoveEmptied): void {
  try {
    if (isDirectory) removeDirectory(target, removeEmptied);
    else fs.unlinkSync(target);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
  }
}

function removeDirectory(dir: Path, removeEmptied: RemoveEmptied): void {
  // On Windows a read-only folder can be emptied, but not removed.
  if (process.platform === 'win32') grantAccess(dir);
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
function grantAccess(dir: Path): boolean {
  const all = process.platform === 'win32' ? 0o600 : 0o700;
  if ((fs.statSync(dir).mode & all) === all) return false;
  fs.chmodSync(dir, 0o700);
  return true;
}

function removeEntries(dir: Path, removeEmptied: RemoveEmptied): void {
  const entries = typeof dir === 'string' && fs.readdirSync(dir, { withFileTypes: true });
  if (!entries || entries.some(({ name }) => name.includes('\ufffd'))) {
    removeByBytes(Buffer.from(dir), removeEmptied);
    return;
  }
  for (const entry of entries) {
    remove(dir + path.sep + entry.name, entry.isDirectory(), removeEmptied);
  }
}

function removeByBytes(dir: Buffer, removeEmptied: RemoveEmptied): void {
  for (const entry of fs.readdirSync(dir, { withFileTypes: true, encoding: 'buffer' })) {
    // Asked for names as bytes, Bun gives the names alone.
    const isBareName = Buffer.isBuffer(entry);
    const name = isBareName ? entry : entry.name;
    const child = Buffer.concat([dir, SEPARATOR, name]);
    const type = isBareName ? fs.lstatSync(child, { throwIfNoEntry: false }) : entry;
    remove(child, type?.isDirectory() ?? false, removeEmptied);
  }
}
