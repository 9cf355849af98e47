// Decides in which folder the relative paths of params start.
import path from 'node:path';
import { tryStat } from '../../util/files';
import { defaultFolder, findFiles, type Selection } from '../find-files';
import type { Params, PathLike } from '../params';
import { asList, toAbsolutePath, toPath, withSlashes } from '../paths';
import { UsageError } from '../validate';

export interface Located {
  /** With every path usable from the current directory. */
  readonly params: Params;
  /** Where to look for `bin` entries and loaders, best first. */
  readonly folders: readonly string[];
}

const isRelative = (given: PathLike): boolean => !path.isAbsolute(toPath(given));

/** It stays relative, since messages show it. */
function rebased(given: PathLike, base: string): PathLike {
  if (!isRelative(given) || base === process.cwd()) return given;
  const relative = path.relative('.', path.resolve(base, toPath(given))) || '.';
  return relative.startsWith('!') ? `./${relative}` : relative;
}

/** A pattern with no slash is about names, and one that starts `**` about any folder. */
function rebasedPattern(pattern: string, base: string): string {
  const absolute = path.resolve(base, pattern);
  const isPlace = withSlashes(pattern).includes('/') || tryStat(absolute);
  return isPlace && !pattern.startsWith('**') ? withSlashes(absolute) : pattern;
}

function scriptsFrom({ dir, files, serial, dialect }: Params, base: string): Params {
  if (base === process.cwd()) return { dir, files, serial, dialect };
  const entries = files === undefined ? undefined : asList(files).map(toPath);
  const isExclusion = (entry: string): boolean =>
    entry.startsWith('!') && !tryStat(path.join(base, entry));
  const folder =
    dir ?? (entries?.every(isExclusion) === false ? undefined : defaultFolder({ dialect }));
  return {
    dialect,
    dir: folder && rebased(folder, base),
    files: entries?.map((entry) =>
      isExclusion(entry) ? `!${rebasedPattern(entry.slice(1), base)}` : rebased(entry, base),
    ),
    serial: serial && asList(serial).map((pattern) => rebasedPattern(pattern, base)),
  };
}

export function holdsScripts(params: Selection): boolean {
  try {
    return findFiles(params).some((file) => tryStat(file));
  } catch {
    return false;
  }
}

/** The folders to try, with the first that has the scripts in front. */
function ranked(params: Params, folders: readonly string[]): string[] {
  const distinct = [...new Set(folders)];
  const best = distinct.length > 1 && distinct.find((it) => holdsScripts(scriptsFrom(params, it)));
  return best ? [...new Set([best, ...distinct])] : distinct;
}

function rootFolder(root: PathLike): string {
  const folder = toAbsolutePath(root);
  if (tryStat(folder)?.isDirectory()) return folder;
  throw new UsageError(`param "root": ${folder} is not a directory`);
}

/**
 * Paths start at `root`. With none they start at the current directory, and what that lacks is
 * looked for in `fallbacks`. What is nowhere yet, as a hook may build it, goes with the scripts.
 */
export function locate(given: Params, fallbacks: readonly string[] = []): Located {
  const { root, programs, fixtures, workdirRoot, ...rest } = given;
  const bases = root ? [rootFolder(root)] : ranked(given, [process.cwd(), ...fallbacks]);
  const [first = process.cwd()] = bases;
  const found = (file: PathLike): PathLike =>
    bases.map((base) => rebased(file, base)).find((it) => tryStat(toPath(it))) ??
    rebased(file, first);
  const placed = Object.entries(programs ?? {}).map(([name, program]) =>
    typeof program === 'object' && 'path' in program
      ? [name, { ...program, path: found(program.path) }]
      : [name, found(program)],
  );
  return {
    params: {
      ...rest,
      ...scriptsFrom(given, first),
      programs: programs && Object.fromEntries(placed),
      fixtures: fixtures && found(fixtures),
      workdirRoot: workdirRoot && rebased(workdirRoot, first),
    },
    folders: [...new Set([...bases, ...fallbacks])],
  };
}
