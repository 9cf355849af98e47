import Module from 'node:module';
import { compileFunction } from 'node:vm';
import type { Internal, NodeInternals } from '../node-internals';
import { withoutOwnFrames } from '../stack';

type Compile = (file: string, source: string, module: object, format?: string) => unknown;

interface Compiled {
  readonly source: string;
  readonly format: string | undefined;
  readonly result: Internal;
  /** Node keeps a source map only while this lives. */
  module: object | undefined;
}

/**
 * Makes the CommonJS loader compile a text only once. A module's compiled wrapper holds no state,
 * and keeps what V8 has optimised. V8 does the same for ES modules by itself.
 * Gives a check for a change to the wrapper's text, which cannot be undone.
 */
export function keepCompiledCode(
  node: NodeInternals,
  retire: (reason: string) => void,
): () => boolean {
  const loader = Module as Internal;
  const compile: Compile = node.loaderScope.wrapSafe.bind(undefined);
  const compiled = new Map<string, Compiled>();
  const { wrap } = loader;
  const wrapper = String(loader.wrapper[0] + loader.wrapper[1]);
  const readsMaps = process.sourceMapsEnabled || process.env.NODE_V8_COVERAGE !== undefined;

  const checkWrapper = (): boolean => {
    const isPatched = loader.wrap !== wrap || loader.wrapper[0] + loader.wrapper[1] !== wrapper;
    if (isPatched) retire('a thread or a loader');
    return isPatched;
  };
  const compileOnce: Compile = (file, source, module, format) => {
    const known = compiled.get(file);
    const isPatched = checkWrapper();
    if (known?.source === source && known.format === format && !isPatched) {
      const { sourceURL, sourceMapURL } = known.result;
      // The map may have changed although the text has not.
      if (readsMaps && sourceMapURL) {
        node.loaderScope.maybeCacheSourceMap(file, source, module, false, sourceURL, sourceMapURL);
        known.module = module;
      }
      return known.result;
    }
    const result = withoutOwnFrames(() => compile(file, source, module, format));
    compiled.set(file, { source, format, result, module: readsMaps ? module : undefined });
    return result;
  };
  loader.prototype._compile = withVariables(node, loader.prototype._compile, {
    wrapSafe: compileOnce,
  });

  // Node's cache on disk is set up once in a process, and has nothing to add here.
  const enableCompileCache = (): object => ({
    status: loader.constants.compileCacheStatus.DISABLED,
  });
  if (loader.enableCompileCache) loader.enableCompileCache = enableCompileCache;
  return checkWrapper;
}

/** Node's `_compile` with other values for its variables. Wrapping it would show in stack traces. */
function withVariables(node: NodeInternals, original: () => void, changed: object): unknown {
  const scope = { ...node.loaderScope, ...changed };
  const { lineNumber } = node.placeOf(original);
  const source = `'use strict'; return (${'\n'.repeat(lineNumber)}Module.prototype._compile = ${original});`;
  const filename = 'node:internal/modules/cjs/loader';
  return compileFunction(source, Object.keys(scope), { filename })(...Object.values(scope));
}
