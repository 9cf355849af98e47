// Lists the files that matter to a run, as they are now.
import fs from 'node:fs';
import path from 'node:path';
import { defaultFolder, findFiles } from '../suite/find-files';
import { packageRoot } from '../suite/project/packages';
import { ancestors } from '../system/ancestors';
import { tryStat } from '../system/files';
import { landingPlace } from '../system/paths';
import type { Inputs } from './protocol';
import { sourcesOf } from './sources';
import { stampOf } from './stamps';

export interface Seen {
  readonly isScript: boolean;
  readonly stamp: string;
  readonly changedAt: number;
}

export interface Scan {
  readonly files: ReadonlyMap<string, Seen>;
  /** Every folder in which a change could show. */
  readonly folders: ReadonlySet<string>;
}

const CODE =
  /\.(?:[cm]?[jt]sx?|json|node|wasm|sh|bash|py|rb|pl|php|lua|ya?ml|toml|hbs|ejs|njk|tmpl)$/;
/** What decides the next round's inputs, and may not be there yet. */
const SETTINGS = /^(?:package\.json|(?:test|try)script\.config\.[cm]?[jt]s)$/;
const NOT_CODE = /^(?:\.|(?:node_modules|coverage|__pycache__)$)/;
const EDITORS_OWN = /^(?:\.#|#.*#$|4913$|\.DS_Store$)|(?:~|\.sw[a-p]|\.tmp|___jb_\w+)$/;

const isCode = (file: string): boolean =>
  CODE.test(file) || (path.extname(file) === '' && ((tryStat(file)?.mode ?? 0) & 0o111) !== 0);

function listing(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** Each entry by itself, since one that matches nothing at the moment is an error. */
function scriptsOf({ dir, files, dialect }: Inputs): string[] {
  const exclusions = files?.filter((entry) => entry.startsWith('!')) ?? [];
  const included = files?.filter((entry) => !exclusions.includes(entry)) ?? [];
  const selections = included.map((entry) => ({ files: [entry, ...exclusions] }));
  return (selections.length > 0 ? selections : [{ dir, files }]).flatMap((selection) => {
    try {
      return findFiles({ ...selection, dialect }).map((file) => path.resolve(file));
    } catch {
      return [];
    }
  });
}

const nearestFolder = (file: string): string =>
  ancestors(path.resolve(file)).find((it) => tryStat(it)?.isDirectory()) ?? file;

/** A report that is sent to a file must not set off the next. */
function isOurOutput({ dev, ino }: fs.Stats): boolean {
  return [1, 2]
    .map((fd) => fs.fstatSync(fd))
    .some((out) => out.isFile() && out.dev === dev && out.ino === ino);
}

export function scan(inputs: Inputs): Scan {
  const files = new Map<string, Seen>();
  const folders = new Set<string>();
  const add = (file: string, isScript = false): void => {
    if (files.has(file)) return;
    const stats = tryStat(file);
    if (!stats?.isFile() || isOurOutput(stats)) return;
    files.set(file, { isScript, stamp: stampOf(stats), changedAt: stats.ctimeMs });
  };
  const addBelow = (folder: string, skips: RegExp, takes: (file: string) => boolean): void => {
    folders.add(nearestFolder(folder));
    for (const entry of listing(folder)) {
      const file = path.join(folder, entry.name);
      if (skips.test(entry.name) || inputs.outputs.includes(file)) continue;
      if (entry.isDirectory()) addBelow(file, skips, takes);
      else if (takes(file)) add(file);
    }
  };
  const addNamed = (file: string, isScript = false): void => {
    add(file, isScript);
    for (const place of [file, landingPlace(file)]) folders.add(nearestFolder(path.dirname(place)));
  };

  for (const script of scriptsOf(inputs)) addNamed(script, true);
  for (const entry of inputs.files ?? [inputs.dir ?? defaultFolder(inputs)]) {
    const isTree = !entry.startsWith('!') && !tryStat(entry)?.isFile();
    if (isTree)
      addBelow(
        /[*?[{]/.test(entry) ? nearestFolder(entry) : path.resolve(entry),
        NOT_CODE,
        () => false,
      );
  }
  for (const fixture of inputs.fixtures) {
    addNamed(fixture);
    addBelow(fixture, EDITORS_OWN, () => true);
  }
  const sources = sourcesOf(inputs.entries);
  for (const file of sources.files) addNamed(file);
  // With no program declared, scripts reach the package's code in some way of their own.
  const home = packageRoot(process.cwd());
  const trees = sources.trees.size > 0 || home === undefined ? sources.trees : [home];
  for (const tree of trees) addBelow(tree, NOT_CODE, isCode);
  for (const folder of new Set([process.cwd(), home ?? process.cwd()])) {
    folders.add(folder);
    for (const { name } of listing(folder)) if (SETTINGS.test(name)) add(path.join(folder, name));
  }
  return { files, folders };
}
