import type { NodeInternals } from './node-internals';
import { callSites } from './stack';

const { apply, defineProperty, deleteProperty, getOwnPropertyDescriptor } = Reflect;

/** Node gives many warnings only once in a process, so a later call would not get them. */
export const WARNED = 'a warning from Node';

/** The properties of `process` by which a program decides what becomes of warnings. */
export const WARNING_SETTINGS = [
  'emitWarning',
  'noDeprecation',
  'throwDeprecation',
  'traceDeprecation',
  'traceProcessWarnings',
];

/** Whether the running getter was reached from Node's code, other than to build `node:process`. */
function isReadByNode(): boolean {
  // The first three frames are `callSites`, this function and the getter.
  const reader = callSites(4)[3]?.getFileName() ?? '';

  return (
    reader.startsWith('node:') &&
    reader !== 'node:internal/bootstrap/realm' &&
    reader !== __filename
  );
}

/**
 * Retires the worker when Node is about to warn, even if the program has silenced the warning.
 * Returns a function that restores the settings.
 */
export function watchWarnings(node: NodeInternals, retire: (reason: string) => void): () => void {
  const original = process.emitWarning;
  let current = original;
  const get = (): unknown => {
    if (isReadByNode()) retire(WARNED);
    return current;
  };
  const set = (value: typeof original): void => {
    current = value;
  };
  defineProperty(process, 'emitWarning', { get, set });
  const internal = node.require('internal/process/warning');
  internal.emitWarningSync = new Proxy(internal.emitWarningSync, {
    apply(...call) {
      retire(WARNED);
      return apply(...call);
    },
  });
  const saved = WARNING_SETTINGS.map((name) => getOwnPropertyDescriptor(process, name));
  return () => {
    current = original;
    // Without the getter, a warning may have gone unseen.
    if (getOwnPropertyDescriptor(process, 'emitWarning')?.get !== get) retire(WARNED);
    for (const [index, name] of WARNING_SETTINGS.entries()) {
      const was = saved[index];
      if (!(was ? defineProperty(process, name, was) : deleteProperty(process, name)))
        retire(WARNED);
    }
  };
}
