import type { Internal } from './node-internals';

const SETTING = "a change to one of Node's settings";
const HOOKS = 'async hooks or diagnostics';

/** By module, the functions whose effect cannot be undone, and the reason to give for retiring. */
const ALWAYS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  console: { 'count time group groupCollapsed': "the console's counters, timers or groups" },
  process: {
    'setUncaughtExceptionCaptureCallback setuid setgid seteuid setegid setgroups initgroups':
      SETTING,
  },
};

/** The same, except that a module which stays loaded may rely on these effects lasting. */
const WHEN_RELOADING: typeof ALWAYS = {
  process: {
    dlopen: 'a native addon',
    'setSourceMapsEnabled binding _linkedBinding execve finalization.register finalization.registerBeforeExit':
      SETTING,
  },
  globalThis: { 'Atomics.waitAsync': 'a callback from V8' },
  module: { 'register registerHooks': 'a thread or a loader', setSourceMapsSupport: SETTING },
  v8: {
    'setFlagsFromString stopCoverage setHeapSnapshotNearHeapLimit promiseHooks.createHook promiseHooks.onInit promiseHooks.onBefore promiseHooks.onAfter promiseHooks.onSettled':
      SETTING,
  },
  cluster: { 'fork setupPrimary setupMaster': 'node:cluster' },
  os: { setPriority: SETTING },
  dns: { 'setServers setDefaultResultOrder': SETTING },
  'internal/dns/promises': { 'setServers setDefaultResultOrder': SETTING },
  net: { 'setDefaultAutoSelectFamily setDefaultAutoSelectFamilyAttemptTimeout': SETTING },
  stream: { setDefaultHighWaterMark: SETTING },
  crypto: { 'setFips setEngine': SETTING },
  http: { setGlobalProxyFromEnv: SETTING },
  tls: { setDefaultCACertificates: SETTING },
  inspector: { 'open Session.prototype.connect': 'the inspector' },
  async_hooks: {
    'createHook AsyncLocalStorage.prototype.run AsyncLocalStorage.prototype.enterWith': HOOKS,
  },
  worker_threads: { setEnvironmentData: SETTING },
  diagnostics_channel: { 'Channel.prototype.subscribe Channel.prototype.bindStore': HOOKS },
  'internal/locks': { 'LockManager.prototype.request': 'a lock' },
  'internal/perf/observe': { 'PerformanceObserver.prototype.observe': HOOKS },
};

/** Modules that change the process by being loaded or used at all. */
export const IRREVERSIBLE_MODULE = /^(?:domain|repl|test|trace_events|wasi|sqlite)$/;

type Retire = (reason: string) => void;

export function watchProcess(retire: Retire): void {
  watch(console, ALWAYS.console, retire);
  watch(process, ALWAYS.process, retire);
}

export function watchModule(id: string, exports: unknown, retire: Retire): void {
  watch(exports, WHEN_RELOADING[id], retire);
}

function watch(
  root: Internal,
  reasons: Readonly<Record<string, string>> = {},
  retire: Retire,
): void {
  for (const [paths, reason] of Object.entries(reasons)) {
    for (const path of paths.split(' ')) {
      const keys = path.split('.');
      const name = keys.pop() as string;
      const holder = keys.reduce((object, key) => object?.[key], root);
      if (typeof holder?.[name] !== 'function') continue;
      const apply = (original: Internal, self: unknown, args: unknown[]): unknown => {
        retire(reason);
        return Reflect.apply(original, self, args);
      };
      Reflect.set(holder, name, new Proxy(holder[name], { apply }));
    }
  }
}
