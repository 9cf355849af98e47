import { errorCode } from './errors';

export type ImportModule = (url: string) => Promise<unknown>;

/** Loads a CommonJS or ES module by its absolute path. The result may be a promise. */
export function loadModule(file: string, importModule: ImportModule): unknown {
  try {
    // Where it works, require spares starting the loader of ES modules.
    if (/\.c?js$/.test(file)) return require(file);
  } catch (error) {
    if (!/^ERR_REQUIRE_(?:ESM|ASYNC_MODULE)$/.test(errorCode(error) ?? '')) throw error;
  }
  const { pathToFileURL } = require('node:url') as typeof import('node:url');
  return importModule(pathToFileURL(file).href);
}
