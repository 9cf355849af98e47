import { runInThisContext } from 'node:vm';

/**
 * Node's own global of that name. Under Jest, `process` is a copy that hears of no signal, and
 * jsdom's classes lack methods that Node's have.
 */
export function realGlobal<K extends keyof typeof globalThis>(name: K): (typeof globalThis)[K] {
  return runInThisContext('globalThis')[name] ?? globalThis[name];
}
