import fs from 'node:fs';
import { isModuleNamespaceObject, isPromise } from 'node:util/types';
import { loadModule } from '../../../util/load-module';
import { NO_MAIN } from '../protocol';

const RELOAD_ADVICE = `testscript: with warm: 'reload' or -warm, a program runs warm as it is`;

export type Main = (args: string[]) => unknown;

export interface Target {
  /** The program's shim on PATH. */
  readonly shim: string;
  readonly file: string;
}

/** Changes the array in place, since modules may hold on to it. */
export function setArgv(script: string, args: readonly string[]): void {
  process.argv.length = 0;
  process.argv.push(process.execPath, script);
  for (const arg of args) process.argv.push(arg);
}

export async function loadMain({ shim, file }: Target, args: readonly string[]): Promise<Main> {
  // A module that runs itself when argv[1] is its own path must not do so now.
  setArgv(shim, args);
  const exported = (await loadModule(file, (url) => import(url))) as {
    main?: unknown;
    default?: { main?: unknown };
  } | null;
  const main = exported?.main ?? exported?.default?.main;
  if (typeof main !== 'function') {
    fs.writeSync(2, `${NO_MAIN.message}${file}\n${RELOAD_ADVICE}\n`);
    return process.exit(NO_MAIN.status);
  }
  if (!isModuleNamespaceObject(exported)) return main as Main;
  return (words) => asTopLevelAwait(main(words));
}

/** Node's status for an ES module that is left waiting, as one that ends in `await main()` is. */
const UNSETTLED_STATUS = 13;

function asTopLevelAwait(result: unknown): unknown {
  if (!isPromise(result)) return result;
  const abandoned = (): void => {
    // The program's own listener may yet settle it.
    if (process.listenerCount('beforeExit') > 0 || process.exitCode !== undefined) return;
    fs.writeSync(2, 'testscript: main never settled, and nothing was left to wait for\n');
    process.exitCode = UNSETTLED_STATUS;
  };
  process.once('beforeExit', abandoned);
  return result.finally(() => process.off('beforeExit', abandoned));
}

export interface CallHooks {
  before(): void;
  /** Called once `main` has returned or thrown. */
  after(): void;
}

/** Calls `main` by the same path for warm and cold calls, so that even stack traces agree. */
export function callMain(
  main: Main,
  file: string,
  args: readonly string[],
  hooks?: CallHooks,
): void {
  setImmediate(() => {
    let result: unknown;
    setArgv(file, args);
    hooks?.before();
    try {
      result = main([...args]);
    } finally {
      hooks?.after();
    }
    if (typeof result === 'number') useAsStatus(result);
    else void Promise.resolve(result).then(useAsStatus);
  });
}

function useAsStatus(result: unknown): void {
  if (typeof result === 'number') process.exitCode = result;
}
