// Which project the command is run for: its config, and the folders that stand in for the current one.
import path from 'node:path';
import type { Params } from '../suite/params';
import { toPath } from '../suite/paths';
import { holdsScripts } from '../suite/project/locate';
import { packageRoot } from '../suite/project/packages';
import { tryStat } from '../system/files';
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
  const ofScripts = packages.length === 1 ? packages : [];
  const fallbacks = [...new Set([...ofScripts, own ?? cwd])];
  const named = args.given.get('config')?.at(-1);
  if (named !== undefined) {
    const folder = path.dirname(path.resolve(named));
    return { configFile: named, root: undefined, fallbacks: [folder, ...fallbacks] };
  }
  const others = packages.filter((it) => it !== own);
  const configFile = findConfig(cwd) ?? theirConfig(others, ofScripts.length > 0);
  return { configFile, root: configFile && path.dirname(path.resolve(configFile)), fallbacks };
}

/** The config of the scripts' own package, as from the root of a workspace. A run has only one. */
function theirConfig(packages: readonly string[], isOnly: boolean): string | undefined {
  const configs = packages.flatMap((root) => findConfig(root) ?? []);
  if (isOnly || configs.length === 0) return configs[0];
  const advice = 'the scripts are of several packages; run one package at a time';
  printError(`testscript: not using ${configs.join(' or ')}: ${advice}\n`);
  return undefined;
}

/** A config's params as the command means them: with no scripts named, all below `testdata`. */
export function inProject(config: Params, { root, configFile }: Project, args: Args): Params {
  const folder = path.dirname(configFile ?? '.');
  const start = config.root === undefined ? root : path.resolve(folder, toPath(config.root));
  const params = { ...config, root: start };
  if (args.operands.length > 0 || (config.dir ?? config.files)) return params;
  const isNearer = config.root === undefined && start && holdsScripts({ files: 'testdata' });
  return { ...params, files: isNearer ? path.relative(start, 'testdata') || '.' : 'testdata' };
}
