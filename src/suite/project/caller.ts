import path from 'node:path';
import { toPath } from '../paths';
import { packageRoot } from './packages';

const MOST_FRAMES = 30;

type Callee = (...args: never[]) => unknown;

/** The files on the stack below a running function, innermost first. */
function callingFiles(callee: Callee): string[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Error.prepareStackTrace = (_error, sites) => sites;
    Error.stackTraceLimit = MOST_FRAMES;
    const holder: { stack?: NodeJS.CallSite[] } = {};
    Error.captureStackTrace(holder, callee);
    return (holder.stack ?? []).map((site) => toPath(site.getFileName() ?? ''));
  } catch {
    // As under --frozen-intrinsics.
    return [];
  } finally {
    Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}

/**
 * The test file among the files of a stack. It may have called through helpers, and whatever
 * loaded it is Node's own or installed.
 */
function testFileAmong(files: readonly string[]): string | undefined {
  const isOwn = (file: string): boolean =>
    path.isAbsolute(file) && !/[\\/]node_modules[\\/]/.test(file);
  let found: string | undefined;
  for (const file of files) {
    if (isOwn(file)) found = file;
    else if (found !== undefined && file !== '') break;
  }
  return found;
}

/** The package of the test file that is calling `callee`, and that file's folder. */
export function callerFolders(callee: Callee): string[] {
  // Bun keeps no frame for a tail call, and runs each test file as the main one.
  const file =
    testFileAmong(callingFiles(callee)) ?? (process.versions.bun ? process.argv[1] : undefined);
  if (file === undefined) return [];
  const folder = path.dirname(file);
  return [packageRoot(folder) ?? folder, folder];
}
