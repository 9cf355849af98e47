import path from 'node:path';
import type { Params } from '../suite/params';
import { packageRoot } from '../suite/project/packages';
import { UsageError, validate } from '../suite/validate';
import { errorMessage, errorStack } from '../util/errors';
import { readFile, tryStat } from '../util/files';
import { type ImportModule, loadModule } from '../util/load-module';
import { ancestors, nearestWith } from '../util/paths';
import { printError } from './stdio';

const JAVASCRIPT = ['js', 'mjs', 'cjs'];
const TYPESCRIPT = ['ts', 'mts', 'cts'];
const EMPTY_ON_PURPOSE = /(?:exports\s*=|default|Params\s*=)\s*\{\s*\}/;

function configIn(folder: string): string | undefined {
  const existing = (extensions: readonly string[]): string[] =>
    extensions
      .map((extension) => path.relative('.', path.join(folder, `testscript.config.${extension}`)))
      .filter((file) => tryStat(file));
  const [plain, typed] = [existing(JAVASCRIPT), existing(TYPESCRIPT)];
  // No error, since the JavaScript file may have been compiled from the TypeScript one.
  if (plain.length === 1 && typed.length > 0) {
    printError(`testscript: using ${plain[0]}, not ${typed.join(' or ')}; choose with -config\n`);
  }
  const found = plain.length > 0 ? plain : typed;
  if (found.length < 2) return found[0];
  throw new UsageError(`found ${found.join(' and ')}; keep one, or choose with -config`);
}

/** The nearest config from `start` up to the root of its package, or else of its repository. */
export function findConfig(start: string): string | undefined {
  const top = packageRoot(start) ?? nearestWith('.git', start) ?? start;
  for (const folder of ancestors(start)) {
    const file = configIn(folder);
    if (file !== undefined || folder === top) return file;
  }
  return undefined;
}

function load(file: string, importModule: ImportModule): unknown {
  if (!/\.[cm]?ts$/.test(file)) return loadModule(file, importModule);
  const { loadTypeScript } = require('./load-typescript') as typeof import('./load-typescript');
  return loadTypeScript(file, importModule);
}

export async function loadConfig(file: string, importModule: ImportModule): Promise<Params> {
  if (!tryStat(file)) throw new UsageError(`config file ${file} does not exist`);
  let params: unknown;
  try {
    params = await load(path.resolve(file), importModule);
    // Twice for ES modules that were compiled to CommonJS.
    for (let depth = 0; depth < 2; depth++) {
      params = await ((params as { default?: unknown } | null)?.default ?? params);
    }
  } catch (error) {
    const place = new RegExp(`${path.basename(file).replace(/\W/g, '\\$&')}(:\\d+)`);
    const line = place.exec(errorStack(error) ?? '')?.[1] ?? '';
    throw new UsageError(`cannot load ${file}${line}: ${errorMessage(error)}`);
  }
  try {
    validate(params);
    if (Object.keys(params).length === 0 && !EMPTY_ON_PURPOSE.test(readFile(file).toString()))
      printError(
        `testscript: warning: ${file} exports nothing; write "export default" or "module.exports ="\n`,
      );
    return params;
  } catch (error) {
    throw new UsageError(`${file}: ${(error as UsageError).reason}`);
  }
}
