import path from 'node:path';
import { tryStat } from '../../util/files';

export interface SearchContext {
  readonly cwd: string;
  getenv(name: string): string;
}

export function isBareName(program: string, platform = process.platform): boolean {
  return program !== '' && !(platform === 'win32' ? /[\\/:]/ : /\//).test(program);
}

/** The paths at which a program may be, in the order in which they are tried. */
export function* candidates(
  program: string,
  getenv: SearchContext['getenv'],
  platform = process.platform,
): Generator<string> {
  const paths = platform === 'win32' ? path.win32 : path.posix;
  const suffixes = platform === 'win32' ? windowsSuffixes(program, getenv('PATHEXT')) : [''];
  if (!isBareName(program, platform)) {
    for (const suffix of suffixes) yield program + suffix;
    return;
  }
  const searchPath = getenv('PATH');
  for (const entry of searchPath === '' ? [] : searchPath.split(paths.delimiter)) {
    const dir = platform === 'win32' ? entry.replaceAll('"', '') : entry;
    for (const suffix of suffixes) yield paths.join(dir || '.', program + suffix);
  }
}

function windowsSuffixes(program: string, pathext: string): string[] {
  const known = (pathext || '.com;.exe;.bat;.cmd').toLowerCase().split(';').filter(Boolean);
  return known.includes(path.win32.extname(program).toLowerCase()) ? ['', ...known] : known;
}

/** Finds a program on the script's PATH, not on this process's. */
export function findProgram(program: string, context: SearchContext): string | undefined {
  for (const candidate of candidates(program, (name) => context.getenv(name))) {
    const file = path.resolve(context.cwd, candidate);
    const stats = tryStat(file);
    if (!stats || stats.isDirectory()) continue;
    if (process.platform === 'win32' || (stats.mode & 0o111) !== 0) return file;
  }
  return undefined;
}
