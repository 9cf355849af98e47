import type { Internal } from './node-internals';

const SETTING = "a change to one of Node's settings";
const HOOKS = 'async hooks or diagnostics';

/** By module, the functions whose effect cannot be undone, and what to call that. */
const SPOILERS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  console: { 'count time group groupCollapsed': "the console's counters, timers or groups" },
  process: {
    'setUncaughtExceptionCaptureCallback setuid setgid seteuid setegid setgroups initgroups':
      SETTING,
  },
};

/** Those that a module which is loaded only once may call as it likes. */
const SPOILERS_OF_RELOADING: typeof SPOILERS = {
  process: {
    dlopen: 'a native addon',
    'setSourceMapsEnabled binding _linkedBinding execve finalization.register finalization.registerBeforeExit':
      SETTING,
  },
  globalThis: { 'FinalizationRegistry.prototype.register Atomics.waitAsync': 'a callback from V8' },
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
  tls: { setDefaultCACertificates: SETTING },
  inspector: { 'open Session.prototype.connect': 'the inspector' },
  async_hooks: {
    'createHook AsyncLocalStorage.prototype.run AsyncLocalStorage.prototype.enterWith': HOOKS,
  },
  worker_threads: { setEnvironmentData: SETTING },
  diagnostics_channel: { 'Channel.prototype.subscribe Channel.prototype.bindStore': HOOKS },
  'internal/perf/observe': { 'PerformanceObserver.prototype.observe': HOOKS },
};

/** Modules that change the process by being loaded or used at all. */
export const SPOILING_MODULE = /^(?:domain|repl|test|trace_events|wasi|sqlite)$/;

type Doubt = (reason: string) => void;

export function watchProcess(doubt: Doubt): void {
  watch(console, SPOILERS.console, doubt);
  watch(process, SPOILERS.process, doubt);
}

export function watchModule(id: string, exports: unknown, doubt: Doubt): void {
  watch(exports, SPOILERS_OF_RELOADING[id], doubt);
}

function watch(root: Internal, reasons: Readonly<Record<string, string>> = {}, doubt: Doubt): void {
  for (const [paths, reason] of Object.entries(reasons)) {
    for (const path of paths.split(' ')) {
      const keys = path.split('.');
      const name = keys.pop() as string;
      const holder = keys.reduce((object, key) => object?.[key], root);
      if (typeof holder?.[name] !== 'function') continue;
      const apply = (original: Internal, self: unknown, args: unknown[]): unknown => {
        doubt(reason);
        return Reflect.apply(original, self, args);
      };
      Reflect.set(holder, name, new Proxy(holder[name], { apply }));
    }
  }
}
