// Lists the files that matter to a run, as they are now.
import fs from 'node:fs';
import path from 'node:path';
import { defaultFolder, findFiles } from '../../suite/find-files';
import { hasWildcards } from '../../suite/glob';
import { packageRoot } from '../../suite/project/packages';
import { tryStat } from '../../util/files';
import { ancestors, landingPlace } from '../../util/paths';
import { type Inputs, stampOf } from './protocol';
import { sourcesOf } from './sources';

export interface ScannedFile {
  readonly isScript: boolean;
  readonly stamp: string;
  readonly changedAt: number;
}

export interface Scan {
  readonly files: ReadonlyMap<string, ScannedFile>;
  /** Every folder in which a change could show. */
  readonly folders: ReadonlySet<string>;
}

const CODE =
  /\.(?:[cm]?[jt]sx?|json|node|wasm|sh|bash|py|rb|pl|php|lua|ya?ml|toml|hbs|ejs|njk|tmpl)$/;
/** Any file but those that decide the next round's inputs, which may not exist yet. */
const NOT_SETTINGS = /^(?!(?:package\.json|(?:test|try)script\.config\.[cm]?[jt]s)$)/;
const NOT_CODE = /^(?:\.|(?:node_modules|coverage|__pycache__)$)/;
/** What editors and Git leave lying around. */
const NOT_FIXTURE = /^(?:\.git$|\.#|#.*#$|4913$|\.DS_Store$)|(?:~|\.sw[a-p]|\.tmp|___jb_\w+)$/;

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

class Scanner implements Scan {
  readonly files = new Map<string, ScannedFile>();
  readonly folders = new Set<string>();

  constructor(private readonly outputs: Inputs['outputs']) {}

  /** A file that may not exist yet, or be a link. */
  named(file: string, isScript = false): void {
    this.#add(file, isScript);
    for (const place of [file, landingPlace(file)]) {
      this.folders.add(nearestFolder(path.dirname(place)));
    }
  }

  below(folder: string, skips: RegExp, takes: (file: string) => boolean): void {
    this.folders.add(nearestFolder(folder));
    for (const entry of listing(folder)) {
      const file = path.join(folder, entry.name);
      if (skips.test(entry.name) || this.outputs.includes(file)) continue;
      if (entry.isDirectory()) this.below(file, skips, takes);
      else if (takes(file)) this.#add(file, false);
    }
  }

  #add(file: string, isScript: boolean): void {
    const stats = this.files.has(file) ? undefined : tryStat(file);
    if (!stats?.isFile() || isOurOutput(stats)) return;
    this.files.set(file, { isScript, stamp: stampOf(stats), changedAt: stats.ctimeMs });
  }
}

/** The folders below which a new script may appear. */
function scriptFolders(inputs: Inputs): string[] {
  const included = inputs.files?.filter((entry) => !entry.startsWith('!')) ?? [];
  return (included.length > 0 ? included : [inputs.dir ?? defaultFolder(inputs)])
    .filter((entry) => !tryStat(entry)?.isFile())
    .map((entry) => (hasWildcards(entry) ? nearestFolder(entry) : path.resolve(entry)));
}

export function scan(inputs: Inputs): Scan {
  const found = new Scanner(inputs.outputs);
  // Fixtures first: a change to a script that is also a fixture must run all scripts.
  for (const fixture of inputs.fixtures) {
    found.named(fixture);
    found.below(fixture, NOT_FIXTURE, () => true);
  }
  for (const script of scriptsOf(inputs)) found.named(script, true);
  for (const folder of scriptFolders(inputs)) found.below(folder, NOT_CODE, () => false);
  const sources = sourcesOf(inputs.entries);
  for (const file of sources.files) found.named(file);
  // With no program declared, scripts reach the package's code in some way of their own.
  const home = packageRoot(process.cwd());
  const trees = sources.trees.size > 0 || home === undefined ? sources.trees : [home];
  for (const tree of trees) found.below(tree, NOT_CODE, isCode);
  for (const folder of new Set([process.cwd(), home ?? process.cwd()])) {
    found.below(folder, NOT_SETTINGS, () => true);
  }
  return found;
}
