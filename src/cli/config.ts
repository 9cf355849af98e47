import path from 'node:path';
import type { Params } from '../suite/params';
import { UsageError, validate } from '../suite/validate';
import { tryStat } from '../system/files';
import { type ImportModule, loadModule } from '../system/load-module';
import { errorMessage, errorStack } from '../text/errors';

const DEFAULT_FILES = ['js', 'mjs', 'cjs'].map((extension) => `testscript.config.${extension}`);

export function findConfig(named: string | undefined): string | undefined {
  if (named !== undefined && !tryStat(named)) {
    throw new UsageError(`config file ${named} does not exist`);
  }
  const found = named === undefined ? DEFAULT_FILES.filter((file) => tryStat(file)) : [named];
  if (found.length < 2) return found[0];
  throw new UsageError(`found ${found.join(' and ')}; keep one, or choose with -config`);
}

export async function loadConfig(file: string, importModule: ImportModule): Promise<Params> {
  let params: unknown;
  try {
    params = await loadModule(path.resolve(file), importModule);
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
    return params;
  } catch (error) {
    throw new UsageError(`${file}: ${(error as UsageError).reason}`);
  }
}
