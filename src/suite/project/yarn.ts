// Under Yarn's Plug'n'Play there is no node_modules, and Node finds packages only through Yarn's loader.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { tryStat } from '../../util/files';
import { nearestWith } from '../../util/paths';

/** The options that give Node the loader which this process has, if it has one. */
export function yarnOptions(): string[] {
  if (process.versions.pnp === undefined) return [];
  const root = nearestWith('.pnp.cjs', __dirname) ?? nearestWith('.pnp.cjs', process.cwd());
  if (root === undefined) return [];
  const forImports = path.join(root, '.pnp.loader.mjs');
  return [
    `--require=${path.join(root, '.pnp.cjs')}`,
    ...(tryStat(forImports) ? [`--experimental-loader=${pathToFileURL(forImports).href}`] : []),
  ];
}

/** A script's variables, with the loader for all that it starts, as `yarn run` would give it. */
export function withYarnLoader(env: ReadonlyMap<string, string>): ReadonlyMap<string, string> {
  const [options, own] = [yarnOptions(), env.get('NODE_OPTIONS')];
  if (options.length === 0 || own?.includes('.pnp.cjs')) return env;
  const words = [...options.map((option) => JSON.stringify(option)), ...(own ? [own] : [])];
  return new Map(env).set('NODE_OPTIONS', words.join(' '));
}
