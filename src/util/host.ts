import { runInThisContext } from 'node:vm';

/**
 * Node's own global of that name. Under Jest, `process` is a copy that hears of no signal, and
 * jsdom's classes lack methods that Node's have.
 */
export function realGlobal<K extends keyof typeof globalThis>(name: K): (typeof globalThis)[K] {
  return runInThisContext('globalThis')[name] ?? globalThis[name];
}

/**
 * A variable of this process. Windows ignores case in their names and spells one of them `Path`,
 * but `process.env` does so only on the main thread.
 */
export function hostVariable(
  name: string,
  env: NodeJS.ProcessEnv = process.env,
  platform = process.platform,
): string | undefined {
  if (platform !== 'win32' || env[name] !== undefined) return env[name];
  const wanted = name.toUpperCase();
  return Object.entries(env).find(([key]) => key.toUpperCase() === wanted)?.[1];
}
