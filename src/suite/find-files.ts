import fs from 'node:fs';
import path from 'node:path';
import { tryStat } from '../util/files';
import { landingPlace, pathsBelow } from '../util/paths';
import {
  expandGlob,
  fileMatcher,
  hasWildcards,
  isFolder,
  listDir,
  type OnLink,
  walk,
} from './glob';
import type { Params } from './params';
import { asList, toAbsolutePath, toPath } from './paths';
import { UsageError } from './validate';

export const SCRIPT_EXTENSION = /\.(?:txtar|txt)$/i;
export const MARKDOWN_EXTENSION = /\.(?:md|markdown)$/i;

const MOST_BEHIND_LINK = 2000;

/** Editors' lock files and macOS's resource forks take the name of the file that they are for. */
const isEditorsOwn = (file: string): boolean => /^\.[#_]/.test(path.basename(file));
const isScript = (file: string): boolean => SCRIPT_EXTENSION.test(file) && !isEditorsOwn(file);

/** How other tools name their pages, which they look for below the current directory. */
const ENDINGS = new Map<Params['dialect'], string>([
  ['tryscript', '.tryscript.md'],
  ['mdspec', '.spec.md'],
]);

export type Selection = Pick<Params, 'dir' | 'files' | 'dialect'>;

export const defaultFolder = ({ dialect }: Selection): string =>
  ENDINGS.has(dialect) ? '.' : 'testdata';

function noScripts(dir: string, hasSomeBelow = false): UsageError {
  const stats = tryStat(dir);
  const why = !stats ? ': it does not exist' : stats.isDirectory() ? '' : ': it is not a directory';
  const page =
    stats?.isDirectory() && listDir(dir).find(({ name }) => MARKDOWN_EXTENSION.test(name));
  const advice = page
    ? `; Markdown pages run only if named, as by '${path.join(dir, `*${path.extname(page.name)}`)}'`
    : '';
  const below = hasSomeBelow ? `; those in its subfolders run with files: '${dir}'` : '';
  return new UsageError(`no txtar nor txt scripts found in dir ${dir}${why}${below}${advice}`);
}

function scriptsIn(dir: string, onLink?: OnLink): string[] {
  const entries = tryStat(dir)?.isDirectory() ? listDir(dir) : [];
  for (const entry of entries)
    if (entry.isSymbolicLink() && isSearched(entry.name) && isFolder(dir, entry))
      onLink?.(path.join(dir, entry.name));
  const scripts = entries.filter((entry) => isScript(entry.name) && !isFolder(dir, entry));
  if (scripts.length === 0)
    throw noScripts(dir, entries.length > 0 && scriptsPassedOver({ dir }).length > 0);
  return scripts.map((entry) => path.join(dir, entry.name));
}

const isSearched = (folder: string): boolean =>
  !/^(?:\.|node_modules$)/.test(path.basename(folder));
const isExclusion = (entry: string): boolean => entry.startsWith('!') && !tryStat(entry);

function scriptsBelow(dir: string, onLink?: OnLink): string[] {
  const scripts = walk(dir, isSearched, onLink).filter(isScript);
  if (scripts.length === 0) throw noScripts(dir);
  return scripts;
}

function pagesBelow(dir: string, ending: string, onLink?: OnLink): string[] {
  const enters = (folder: string): boolean =>
    isSearched(folder) && path.basename(folder) !== 'dist';
  const files = tryStat(dir)?.isDirectory() ? walk(dir, enters, onLink) : [];
  const pages = files.filter((file) => file.endsWith(ending) && !isEditorsOwn(file));
  if (pages.length === 0) throw new UsageError(`no *${ending} files found below ${dir}`);
  return pages;
}

function expandEntry(entry: string, ending: string | undefined, onLink?: OnLink): string[] {
  const stats = tryStat(entry);
  if (stats?.isDirectory())
    return ending ? pagesBelow(entry, ending, onLink) : scriptsBelow(entry, onLink);
  // A file that is missing fails as a script of its own, as in Go.
  if (stats || !hasWildcards(entry)) return [entry];
  const matches = expandGlob(entry, onLink);
  if (matches.length === 0) throw new UsageError(`no scripts match ${entry}`);
  return matches;
}

/** The files that `dir` and `files` stand for, spelled as the user would. */
export function findFiles({ dir, files, dialect }: Selection, onLink?: OnLink): string[] {
  const ending = ENDINGS.get(dialect);
  if (files === undefined) {
    const folder = toPath(dir ?? defaultFolder({ dialect }));
    return ending ? pagesBelow(folder, ending, onLink) : scriptsIn(folder, onLink);
  }
  const entries = asList(files).map(toPath);
  if (entries.length === 0) throw new UsageError('no scripts: param "files" is an empty list');
  const included = entries.filter((entry) => !isExclusion(entry));
  if (dir !== undefined && included.length > 0) {
    throw new UsageError('give "dir" or "files", not both; with "dir", "files" can only exclude');
  }
  const found =
    included.length > 0
      ? included.flatMap((entry) => expandEntry(entry, ending, onLink))
      : findFiles({ dir, dialect }, onLink);
  const exclusions = entries.filter(isExclusion).map((entry) => fileMatcher(entry.slice(1)));
  const seen = new Set<string>();
  const chosen = found.filter((file) => {
    const isNew = seen.size < seen.add(path.resolve(file)).size;
    // As in Go, a file that is named twice runs twice.
    return (
      (isNew || included.indexOf(file) < included.lastIndexOf(file)) &&
      !exclusions.some((excludes) => excludes(file))
    );
  });
  if (chosen.length === 0) throw new UsageError(`no scripts are left by ${entries.join(' ')}`);
  return chosen;
}

/** The files below `dir` that would run if it were recursive, fixtures and exclusions aside. */
export function scriptsPassedOver(
  params: Selection & Pick<Params, 'fixtures' | 'workdirRoot'>,
): string[] {
  const entries = asList(params.files ?? []).map(toPath);
  if (!entries.every(isExclusion) || ENDINGS.has(params.dialect)) return [];
  const dir = toPath(params.dir ?? 'testdata');
  const others = [params.fixtures, params.workdirRoot].flatMap((it) =>
    it ? [toAbsolutePath(it)] : [],
  );
  const enters = (folder: string): boolean =>
    isSearched(folder) && !others.includes(path.resolve(folder)) && isReadable(folder);
  const exclusions = entries.map((entry) => fileMatcher(entry.slice(1)));
  return listDir(dir)
    .filter((entry) => entry.isDirectory() && enters(path.join(dir, entry.name)))
    .flatMap((entry) => walk(path.join(dir, entry.name), enters))
    .filter((file) => isScript(file) && !exclusions.some((excludes) => excludes(file)));
}

/** The files in a linked folder that are of the kinds in `found`, and neither among them nor excluded. */
export function scriptsBehind(
  link: string,
  found: readonly string[],
  { files = [] }: Selection,
): string[] {
  const kindOf = (file: string): string => (isScript(file) ? '.txtar' : path.extname(file));
  const [kinds, known] = [
    new Set(found.map(kindOf)),
    new Set(found.map((file) => landingPlace(file))),
  ];
  const exclusions = asList(files)
    .map(toPath)
    .filter(isExclusion)
    .map((entry) => fileMatcher(entry.slice(1)));
  return pathsBelow(link, MOST_BEHIND_LINK).filter(
    (file) =>
      kinds.has(kindOf(file)) &&
      !known.has(landingPlace(file)) &&
      !exclusions.some((excludes) => excludes(file)),
  );
}

function isReadable(folder: string): boolean {
  try {
    fs.accessSync(folder, fs.constants.R_OK);
    return true;
  } catch {
    return false;
  }
}

export function requireAnyExists(files: readonly string[]): void {
  if (files.some((file) => tryStat(file))) return;
  throw new UsageError(`no scripts found: no such file or directory: ${files.join(', ')}`);
}
