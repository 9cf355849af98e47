// Finds the code of a program or a config without running it.
import fs from 'node:fs';
import path from 'node:path';
import {
  dependencyNames,
  installedPackage,
  packageRoot,
  readManifest,
  tsconfigOf,
} from '../../suite/project/packages';
import { readFile, tryStat } from '../../util/files';
import { isWithin, landingPlace } from '../../util/paths';

const LARGEST_READ = 2 ** 20;
const READ_FOR_PATHS = /\.[cm]?[jt]sx?$|[\\/]tsconfig[^\\/]*\.json$|[\\/][^.\\/]+$/;
const QUOTED_PATH = /['"`](\.\.?\/[^'"`\s]*)['"`]/g;
const SUFFIXES = ['', '.js', '.ts', '.tsx', '.json', '/index.js', '/index.ts'];

export interface Sources {
  /** Folders in which any code may be a module, whether or not an import names it. */
  readonly trees: ReadonlySet<string>;
  /** Files that the entries lead to, of any kind and in any place. */
  readonly files: ReadonlySet<string>;
}

const isInstalled = (file: string): boolean => file.split(path.sep).includes('node_modules');

/** The packages of a workspace, and those of `npm link`, that a package depends on. */
function linkedPackages(root: string): string[] {
  try {
    const names = dependencyNames(readManifest(root)).filter((name) => name !== 'testscript');
    return names
      .flatMap((name) => installedPackage(name, root) ?? [])
      .filter((it) => !isInstalled(it));
  } catch {
    // The round says what is wrong with the manifest.
    return [];
  }
}

/** Any quoted relative path counts: an import, a tsconfig's alias, a template that is read. */
function pathsIn(file: string): string[] {
  try {
    const text = READ_FOR_PATHS.test(file) ? readFile(file, LARGEST_READ).toString() : '';
    return Array.from(text.matchAll(QUOTED_PATH), ([, written = '']) =>
      path.resolve(path.dirname(file), written),
    );
  } catch {
    return [];
  }
}

function fileAt(written: string): string | undefined {
  const names = [...SUFFIXES.map((it) => written + it), written.replace(/js(x?)$/, 'ts$1')];
  const found = names.find((name) => tryStat(name)?.isFile());
  return found && fs.realpathSync(found);
}

export function sourcesOf(entries: readonly string[]): Sources {
  const own = entries.flatMap((entry) => [entry, landingPlace(entry)]);
  const files = new Set(own);
  const trees = new Set<string>();
  for (const entry of own.filter((it) => !isInstalled(it))) {
    const folder = path.dirname(entry);
    const isNear = isWithin(process.cwd(), folder) || isWithin(folder, process.cwd());
    // With no package, the folder of a program such as /usr/bin/git is not the project's.
    const tree = packageRoot(folder) ?? (isNear ? folder : undefined);
    const tsconfig = tsconfigOf(entry);
    if (tree !== undefined) trees.add(tree);
    if (tsconfig !== undefined) files.add(tsconfig);
  }
  // A set's loop visits what is added on the way.
  for (const file of files) {
    for (const written of isInstalled(file) ? [] : pathsIn(file)) {
      const found = fileAt(written);
      if (found !== undefined) files.add(found);
      else if (file.endsWith('.json') && path.basename(written) === '*')
        trees.add(path.dirname(written));
    }
  }
  for (const tree of trees) for (const linked of linkedPackages(tree)) trees.add(linked);
  return { trees, files };
}
