import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { errorMessage } from '../../util/errors';
import { landingPlace, nearestWith } from '../../util/paths';
import { UsageError } from '../validate';

export type Manifest = Readonly<Record<string, unknown>>;

export const packageRoot = (dir: string): string | undefined => nearestWith('package.json', dir);

export function tsconfigOf(file: string): string | undefined {
  const folder = nearestWith('tsconfig.json', path.dirname(landingPlace(file)));
  return folder && path.join(folder, 'tsconfig.json');
}

export function readManifest(root: string): Manifest {
  const file = path.join(root, 'package.json');
  try {
    return JSON.parse(fs.readFileSync(file, 'utf8').replace(/^\ufeff/, '')) ?? {};
  } catch (error) {
    throw new UsageError(`cannot read the programs to test from ${file}: ${errorMessage(error)}`);
  }
}

/** The absolute paths of a package's `bin` entries, by name. */
export function binEntries(root: string): Map<string, string> {
  const { name, bin } = readManifest(root);
  const entries = typeof bin === 'string' ? [[name, bin]] : Object.entries(bin ?? {});
  const found = new Map<string, string>();
  for (const [command, file] of entries) {
    if (typeof command !== 'string' || typeof file !== 'string') continue;
    // As npm does, drop a scope or any other folder from the name.
    found.set(path.basename(command), path.resolve(root, file));
  }
  return found;
}

/** The names of the packages that a manifest asks for, for whatever purpose. */
export function dependencyNames(manifest: Manifest): string[] {
  const kinds = ['dependencies', 'devDependencies', 'optionalDependencies', 'peerDependencies'];
  return kinds.flatMap((kind) => Object.keys(manifest[kind] ?? {}));
}

/** The real folder of a package, as code in `dir` would find it. */
export function installedPackage(name: string, dir: string): string | undefined {
  if (process.versions.pnp !== undefined) {
    try {
      return path.dirname(
        createRequire(path.join(dir, 'package.json')).resolve(`${name}/package.json`),
      );
    } catch {
      return undefined;
    }
  }
  const inModules = path.join('node_modules', name);
  const holder = nearestWith(path.join(inModules, 'package.json'), dir);
  return holder && fs.realpathSync(path.join(holder, inModules));
}
