import fs from 'node:fs';
import { errorMessage } from '../../util/errors';

const PACKAGE = '@lydell/node-pty';
// The native `open` is outside the package's public API, so the version is pinned.
const VERSION = '1.1.0';

interface NativePty {
  open(columns: number, rows: number): { master: number; slave: number; pty: string };
}

/** Whether a process with these mappings runs on musl. A system may have both libraries. */
export const isMusl = (mappings: string): boolean =>
  /\/(?:ld-musl-[^/\n]*|libc\.musl-[^/\n]*|[^\n]*musl[^/\n]*\/libc\.so)$/m.test(mappings);

function runsOnMusl(): boolean {
  try {
    return isMusl(fs.readFileSync('/proc/self/maps', 'latin1'));
  } catch {
    const report = process.report?.getReport() as { header?: { glibcVersionRuntime?: string } };
    return report?.header?.glibcVersionRuntime === undefined;
  }
}

/** Throws, with the remedy, where there can be no terminal. */
export function loadPty(platform = process.platform): NativePty {
  if (platform === 'win32') throw new Error('unsupported: terminals on windows');
  // Asked first, because musl may load the binary and leave it to crash when it is called.
  if (platform === 'linux' && runsOnMusl()) {
    throw new Error(
      `unsupported: terminals on Alpine and other systems with musl, since ${PACKAGE} is built for glibc; use an image such as node:slim`,
    );
  }
  try {
    const loader: {
      requireBinary(file: string): NativePty;
    } = require('@lydell/node-pty/requireBinary');
    return loader.requireBinary('pty.node');
  } catch (error) {
    const cause = errorMessage(error).split('\n')[0];
    throw new Error(
      `terminals need the optional package ${PACKAGE}: run "npm install --save-dev ${PACKAGE}@${VERSION}" (${cause})`,
    );
  }
}
