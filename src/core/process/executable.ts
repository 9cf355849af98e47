import fs from 'node:fs';
import path from 'node:path';
import { tryStat } from '../../util/files';
import { OsError, osCall } from '../../util/os-error';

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

const HEADER_SIZE = 256;
const MOST_INTERPRETERS = 4;
const BINFMT_RULES = '/proc/sys/fs/binfmt_misc';

/** The first bytes of a file, or undefined if it cannot be read. */
export function readHeader(file: string): Buffer | undefined {
  let fd: number | undefined;
  try {
    fd = fs.openSync(file, fs.constants.O_RDONLY | (fs.constants.O_NONBLOCK ?? 0));
    const header = Buffer.allocUnsafe(HEADER_SIZE);
    return header.subarray(0, fs.readSync(fd, header));
  } catch {
    return undefined;
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}

export function hasNativeFormat(header: Buffer, platform = process.platform): boolean {
  const magic = header.toString('hex', 0, 4);
  if (platform === 'darwin') return /^(?:c[ef]faedfe|cafebab[ef])$/.test(magic);
  // An ELF file must be a program or a shared object, in either byte order.
  return magic === '7f454c46' && /^(?:0[23]00|000[23])$/.test(header.toString('hex', 16, 18));
}

/** Whether a rule of Linux's binfmt_misc, by which WSL runs .exe files, covers a file. */
export function matchesBinfmtRule(rule: string, file: string, header: Buffer): boolean {
  const field = (name: string): string => new RegExp(`^${name} (.*)`, 'm').exec(rule)?.[1] ?? '';
  if (!rule.startsWith('enabled')) return false;
  if (field('extension') !== '') return file.endsWith(field('extension'));
  const magic = Buffer.from(field('magic'), 'hex');
  const mask = Buffer.from(field('mask'), 'hex');
  const bytes = header.subarray(Number(field('offset')));
  const agrees = (byte: number, i: number): boolean =>
    ((byte ^ (bytes[i] ?? ~byte)) & (mask[i] ?? 0xff)) === 0;
  return magic.length > 0 && magic.every(agrees);
}

function binfmtRules(): string[] {
  try {
    const names = fs.readdirSync(BINFMT_RULES).filter((name) => name !== 'register');
    return names.map((name) => fs.readFileSync(path.join(BINFMT_RULES, name), 'latin1'));
  } catch {
    return [];
  }
}

/** Node would report a missing directory as a missing program. */
export function assertDirectory(cwd: string): void {
  const stats = tryStat(cwd);
  if (!stats?.isDirectory())
    throw new OsError('chdir', cwd, { code: stats ? 'ENOTDIR' : 'ENOENT' });
}

/** Throws what the kernel would answer. Node would hand a file of unknown format to a shell. */
export function assertExecutable(program: string, cwd: string): void {
  if (process.platform === 'win32') return;
  const file = path.isAbsolute(program) ? program : cwd + path.sep + program;
  if (canBeRun(file, cwd)) return;
  osCall('fork/exec', program, () => fs.accessSync(file, fs.constants.X_OK));
  throw new OsError('fork/exec', program, { code: 'ENOEXEC' });
}

/** True too where the kernel has another complaint, which Node does pass on. */
function canBeRun(file: string, cwd: string, depth = 0): boolean {
  const header = readHeader(file);
  if (!header || hasNativeFormat(header)) return true;
  const interpreter = /^#![ \t]*([^ \t\n]+)/.exec(header.toString())?.[1];
  if (interpreter === undefined)
    return binfmtRules().some((rule) => matchesBinfmtRule(rule, file, header));
  return depth === MOST_INTERPRETERS || canBeRun(path.resolve(cwd, interpreter), cwd, depth + 1);
}
