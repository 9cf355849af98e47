// Which project the command is run for: its config, and the folders that stand in for the current one.

import path from 'node:path';
import type { TestCase } from '../core/test-case';
import { defaultFolder, findFiles } from '../suite/find-files';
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

const packagesOf = (places: readonly string[]): string[] => [
  ...new Set([...new Set(places)].flatMap((place) => packageRoot(path.resolve(place)) ?? [])),
];

/** The packages of the scripts that the arguments stand for. */
function holdingPackages(files: readonly string[]): string[] {
  try {
    return packagesOf(findFiles({ files }).map((file) => path.dirname(file)));
  } catch {
    // The run says what is wrong with them.
    return [];
  }
}

export function findProject(args: Args): Project {
  const cwd = process.cwd();
  const own = packageRoot(cwd);
  const operands = args.operands.filter((it) => it !== '-');
  const packages = packagesOf(operands.filter((it) => !it.startsWith('!') || tryStat(it)));
  const fallbacks = [...new Set([...packages, own ?? cwd])];
  const named = args.given.get('config')?.at(-1);
  if (named !== undefined) {
    const folder = path.dirname(path.resolve(named));
    return { configFile: named, root: undefined, fallbacks: [folder, ...fallbacks] };
  }
  // The config of another package, as when the command runs at the root of a workspace.
  const ofOnly = ([root, ...others]: readonly string[]): string | undefined =>
    root === undefined || root === own || others.length > 0 ? undefined : findConfig(root);
  const configFile =
    findConfig(cwd) ??
    ofOnly(packages) ??
    (operands.length > 0 ? ofOnly(holdingPackages(operands)) : undefined);
  return { configFile, root: configFile && path.dirname(path.resolve(configFile)), fallbacks };
}

/** Says so if some of the tests belong to a package whose config the run does not have. */
export function warnOfOtherConfigs(tests: readonly TestCase[], { configFile }: Project): void {
  const own = packageRoot(process.cwd());
  const packages = packagesOf(tests.map(({ absolutePath }) => path.dirname(absolutePath)));
  const theirs = packages.flatMap((root) => (root === own ? [] : (findConfig(root) ?? [])));
  const unused = theirs.filter((file) => file !== configFile).join(' or ');
  if (unused)
    printError(
      `testscript: not using ${unused}; a run has one config, so run it in that package\n`,
    );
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
