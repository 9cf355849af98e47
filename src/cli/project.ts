// Which project the command is run for: its config, and the folders that stand in for the current one.
import path from 'node:path';
import { defaultFolder } from '../suite/find-files';
import type { Params } from '../suite/params';
import { toPath } from '../suite/paths';
import { holdsScripts } from '../suite/project/locate';
import { packageRoot } from '../suite/project/packages';
import { tryStat } from '../util/files';
import { findConfig } from './config';
import type { Args } from './options';
import { printError } from './stdio';

export interface Project {
  readonly configFile: string | undefined;
  /** The config's folder, unless `-config` named it. */
  readonly root: string | undefined;
  readonly fallbacks: readonly string[];
}

/** The packages of the scripts that the arguments name. */
function namedPackages(operands: readonly string[]): string[] {
  const places = operands.filter((it) => it !== '-' && (!it.startsWith('!') || tryStat(it)));
  return [...new Set(places.flatMap((place) => packageRoot(path.resolve(place)) ?? []))];
}

export function findProject(args: Args): Project {
  const cwd = process.cwd();
  const own = packageRoot(cwd);
  const packages = namedPackages(args.operands);
  const fallbacks = [...new Set([...packages, own ?? cwd])];
  const named = args.given.get('config')?.at(-1);
  if (named !== undefined) {
    const folder = path.dirname(path.resolve(named));
    return { configFile: named, root: undefined, fallbacks: [folder, ...fallbacks] };
  }
  // The configs of other packages, as when the command runs at the root of a workspace.
  const theirs = packages.flatMap((root) => (root === own ? [] : (findConfig(root) ?? [])));
  const configFile = findConfig(cwd) ?? (packages.length === 1 ? theirs[0] : undefined);
  const unused = theirs.filter((file) => file !== configFile).join(' or ');
  if (unused)
    printError(
      `testscript: not using ${unused}; a run has one config, so run it in that package\n`,
    );
  return { configFile, root: configFile && path.dirname(path.resolve(configFile)), fallbacks };
}

/** A config's params as the command means them: with no scripts named, all below `testdata`. */
export function inProject(config: Params, { root, configFile }: Project, args: Args): Params {
  const folder = path.dirname(configFile ?? '.');
  const start = config.root === undefined ? root : path.resolve(folder, toPath(config.root));
  const params = { ...config, root: start };
  if (args.operands.length > 0 || (config.dir ?? config.files)) return params;
  const files = defaultFolder(config);
  const isNearer = config.root === undefined && start && holdsScripts({ ...config, files });
  return { ...params, files: isNearer ? path.relative(start, files) || '.' : files };
}
