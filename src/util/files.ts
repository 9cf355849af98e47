import fs from 'node:fs';
import path from 'node:path';
import { formatSize, invalidByte, toBuffer } from './bytes';
import { delay } from './clock';
import { errorCode } from './errors';
import { OsError, osCall } from './os-error';

// Files are opened without blocking, or a named pipe could freeze every script and its timeout.
const { O_RDONLY, O_WRONLY, O_CREAT, O_TRUNC, O_EXCL, O_APPEND, O_NONBLOCK = 0 } = fs.constants;
const PIPE_POLL_MS = 2;
const CHUNK_SIZE = 65_536;

const nativePath = (file: string): string | Buffer =>
  invalidByte(file) === undefined ? file : toBuffer(file);

/** What is at a path, following links; undefined whatever the reason it cannot be seen. */
export function tryStat(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(nativePath(file), { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function stat(file: string): fs.Stats {
  return osCall('stat', file, () => fs.statSync(file));
}

/** Steps of a read or write; it pauses whenever the other end of a pipe is not ready. */
type Transfer<T> = Generator<void, T>;

function* reading(file: string, limit: number): Transfer<Buffer> {
  const fd = osCall('open', file, () => fs.openSync(file, O_RDONLY | O_NONBLOCK));
  try {
    const stats = fs.fstatSync(fd);
    const tooLarge = (): Error =>
      new Error(`read ${file}: larger than the limit of ${formatSize(limit)}`);
    if (stats.size > limit) throw tooLarge();
    // One chunk holds a regular file; the extra byte shows that it has ended.
    const chunks: Buffer[] = [];
    let total = 0;
    let awaitsWriter = stats.isFIFO();
    for (let size = stats.size > 0 ? stats.size + 1 : CHUNK_SIZE; ; size = CHUNK_SIZE) {
      const chunk = Buffer.allocUnsafe(size);
      const count = unlessBusy('read', file, () => fs.readSync(fd, chunk, 0, size, null));
      if (count !== 0) awaitsWriter = false;
      if (count === undefined || awaitsWriter) yield;
      else if (count === 0) return Buffer.concat(chunks);
      else if (total === 0 && count === stats.size && stats.isFile())
        return chunk.subarray(0, count);
      else chunks.push(Buffer.from(chunk.subarray(0, count)));
      total += count ?? 0;
      if (total > limit) throw tooLarge();
    }
  } finally {
    fs.closeSync(fd);
  }
}

function* writing(file: string, data: Buffer, mode: number, flags: number): Transfer<void> {
  const open = (): number =>
    fs.openSync(nativePath(file), O_WRONLY | O_CREAT | O_NONBLOCK | flags, mode);
  let fd = unlessBusy('open', file, open);
  for (; fd === undefined; fd = unlessBusy('open', file, open)) yield;
  const target = fd;
  try {
    for (let written = 0; written < data.length; ) {
      const count = unlessBusy('write', file, () => fs.writeSync(target, data, written));
      if (count === undefined) yield;
      written += count ?? 0;
    }
  } finally {
    fs.closeSync(target);
  }
}

function unlessBusy(operation: string, file: string, call: () => number): number | undefined {
  try {
    return call();
  } catch (error) {
    const code = errorCode(error);
    if (code === 'EAGAIN' || (code === 'ENXIO' && tryStat(file)?.isFIFO())) return undefined;
    throw new OsError(operation, file, error);
  }
}

function withoutWaiting<T>(file: string, transfer: Transfer<T>): T {
  const step = transfer.next();
  if (step.done) return step.value;
  transfer.return(undefined as T);
  throw new Error(`${file} is a pipe or device that is not ready`);
}

async function waiting<T>(transfer: Transfer<T>, signal: () => AbortSignal): Promise<T> {
  try {
    for (;;) {
      const step = transfer.next();
      if (step.done) return step.value;
      await delay(PIPE_POLL_MS, signal());
    }
  } finally {
    transfer.return(undefined as T);
  }
}

/** The most that one read of a file can return. */
const LARGEST_FILE = 2 ** 31 - 2 ** 20;

export function readFile(file: string, limit = LARGEST_FILE): Buffer {
  return withoutWaiting(file, reading(file, limit));
}

/** Like `readFile`, but waits for the writer of a named pipe. */
export function readFileOrPipe(file: string, signal: () => AbortSignal): Promise<Buffer> {
  return waiting(reading(file, LARGEST_FILE), signal);
}

export function writeFile(
  file: string,
  data: Buffer,
  { exclusive = false, append = false } = {},
): void {
  withoutWaiting(
    file,
    writing(file, data, 0o666, exclusive ? O_EXCL : append ? O_APPEND : O_TRUNC),
  );
}

/** Like `writeFile`, but waits for the reader of a named pipe. */
export function writeFileOrPipe(
  file: string,
  data: Buffer,
  mode: number,
  signal: () => AbortSignal,
): Promise<void> {
  return waiting(writing(file, data, mode, O_TRUNC), signal);
}

/** Unlike Node's recursive mkdir, the error names the part of the path that is in the way. */
export function makeDirs(dir: string): void {
  if (tryMkdir(dir) === undefined) return;
  const existing = tryStat(dir);
  if (existing?.isDirectory()) return;
  if (existing) throw new OsError('mkdir', dir, { code: 'ENOTDIR' });
  if (path.dirname(dir) !== dir) makeDirs(path.dirname(dir));
  const error = tryMkdir(dir);
  if (error && !tryStat(dir)?.isDirectory()) throw new OsError('mkdir', dir, error);
}

/** The error, if there is one. */
function tryMkdir(dir: string): unknown {
  try {
    fs.mkdirSync(nativePath(dir));
    return undefined;
  } catch (error) {
    return error;
  }
}

/** Whether anything is at a path, a broken link too. */
export function pathExists(file: string): boolean {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false }) !== undefined;
  } catch {
    // Something is in its way.
    return true;
  }
}
