import fs from 'node:fs';
import { isModuleNamespaceObject, isPromise } from 'node:util/types';
import { Script } from 'node:vm';
import { loadModule } from '../../../system/load-module';
import { NO_MAIN } from '../protocol';

export type Main = (args: string[]) => unknown;

export interface Target {
  /** The program's launcher on PATH. */
  readonly shim: string;
  readonly file: string;
}

/** In place, for modules that hold on to the array. */
function setArgv(script: string, args: readonly string[]): void {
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
    fs.writeSync(2, `${NO_MAIN.message}${file}\n`);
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

const ENTRY = 'testscript.main';
const callEntry = new Script(`globalThis[Symbol.for('${ENTRY}')]()`, { filename: 'testscript' });

export interface CallHooks {
  /** Lets SIGINT stop the call dead, past any `catch` or `finally`, and return here. */
  readonly stoppable: boolean;
  before(): void;
  /** Called once `main` has returned, thrown or been stopped. */
  after(wasStopped: boolean): void;
}

/** Calls `main` by the same path for warm and cold calls, so that even stack traces agree. */
export function callMain(
  main: Main,
  file: string,
  args: readonly string[],
  hooks?: CallHooks,
): void {
  setImmediate(() => {
    let wasStopped = true;
    let result: unknown;
    const enter = (): void => {
      try {
        result = main([...args]);
      } finally {
        wasStopped = false;
      }
    };
    setArgv(file, args);
    Object.defineProperty(globalThis, Symbol.for(ENTRY), { value: enter, configurable: true });
    hooks?.before();
    try {
      callEntry.runInThisContext({
        breakOnSigint: hooks?.stoppable ?? false,
        displayErrors: false,
      });
    } finally {
      hooks?.after(wasStopped);
      // biome-ignore lint/correctness/noUnsafeFinally: after a catch, Node would quote our line as the error's source
      if (wasStopped) return;
    }
    if (typeof result === 'number') useAsStatus(result);
    else void Promise.resolve(result).then(useAsStatus);
  });
}

function useAsStatus(result: unknown): void {
  if (typeof result === 'number') process.exitCode = result;
}
