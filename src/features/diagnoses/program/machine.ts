// Failures that come from where the work directory lies.

import { quoteMeta } from '../../../util/go-strings';
import { isWithin } from '../../../util/paths';
import type { Rule } from '../rule';

export interface FailedScript {
  readonly workDir: string;
  /** The end of its log. */
  readonly log: string;
  /** The kernel's list of mounts; empty where there is none. */
  mounts(): string;
}

// The size of `sun_path` on macOS. Linux has four bytes more.
const SOCKET_PATH_LIMIT = 104;
// With a shorter work directory, a path that is too long is not our doing.
const LONG_WORK_DIR = 60;

const longSocketPath: Rule<FailedScript> = {
  name: 'long-socket-path',
  check({ workDir, log }) {
    const size = Buffer.byteLength(workDir);
    if (size < LONG_WORK_DIR || !/sock|listen|bind|connect|AF_UNIX/i.test(log)) return undefined;
    const paths =
      log.replaceAll('$WORK', workDir).match(new RegExp(`${quoteMeta(workDir)}[^\\s'":,]*`, 'g')) ??
      [];
    const isTooLong = (file: string): boolean =>
      Buffer.byteLength(file) >= SOCKET_PATH_LIMIT &&
      (/sock/i.test(file.slice(workDir.length)) || /EINVAL|EADDRINUSE|invalid argument/i.test(log));
    if (!paths.some(isTooLong) && !/(?:path|name)[^\n]{0,200}too long/i.test(log)) return undefined;
    return `a socket's path can have only about ${SOCKET_PATH_LIMIT} bytes, and the work directory, which holds the script's name, takes ${size}; shorten the name or TMPDIR, or give the socket a relative path`;
  },
};

/** The folder at which the file system that holds `dir` is mounted, and its options. */
function mountOf(dir: string, mounts: string): { at: string; options: string[] } | undefined {
  const all = mounts.split('\n').map((line) => {
    const [, at = '', , options = ''] = line.split(' ');
    const unescaped = at.replace(/\\(\d{3})/g, (_, code) =>
      String.fromCharCode(Number.parseInt(code, 8)),
    );
    return { at: unescaped, options: options.split(',') };
  });
  // The sort is stable, so of two mounts at one place the later, which hides the other, comes last.
  return all
    .filter(({ at }) => at !== '' && isWithin(at, dir))
    .sort((a, b) => a.at.length - b.at.length)
    .at(-1);
}

const mountedNoexec: Rule<FailedScript> = {
  name: 'mounted-noexec',
  check({ workDir, log, mounts }) {
    if (!/permission denied|EACCES|not found|failed to map segment/i.test(log)) return undefined;
    const mount = mountOf(workDir, mounts());
    if (!mount?.options.includes('noexec')) return undefined;
    return `${mount.at} is mounted noexec, so no file in the temporary folder can be run; set TMPDIR to another folder`;
  },
};

export const MACHINE_HINTS: readonly Rule<FailedScript>[] = [longSocketPath, mountedNoexec];
