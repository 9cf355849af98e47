import EventEmitter from 'node:events';
import Module from 'node:module';
import { inspect } from 'node:util';
import { IRREVERSIBLE_MODULE, watchModule } from '../irreversible';
import type { Internal, NodeInternals } from '../node-internals';
import { WARNING_SETTINGS } from '../warnings';
import { HiddenClasses } from './hidden-classes';
import { LazyGlobals } from './lazy-globals';
import { isObject, SharedObjects } from './shared-objects';
import { UNDICI, Undici } from './undici';

const LASTING_CHANGE = "a lasting change to a global or one of Node's modules";

const STREAMS = ['stdin', 'stdout', 'stderr'];
const PROCESS_STATE = '_events _eventsCount _exiting exitCode moduleLoadList ppid title'.split(' ');

/** By module, what a program reaches through an instance, or through a getter that cannot be watched. */
const INDIRECT_EXPORTS = new Map<string, (exports: Internal) => unknown[]>([
  ['crypto', ({ getRandomValues }) => [getRandomValues]],
  ['internal/crypto/webcrypto', ({ crypto }) => [crypto, crypto.subtle]],
  ['internal/fs/promises', ({ FileHandle }) => [FileHandle]],
  ['internal/process/warning', ({ emitWarning }) => [emitWarning]],
]);

/** Objects that a program can get at, though no property leads to them. */
function unnamedObjects(node: NodeInternals): unknown[] {
  const { Timeout, Immediate } = node.require('internal/timers');
  const iterators = [[], '', new Map(), new Set(), ''.matchAll(/(?:)/g)].map((it) =>
    it[Symbol.iterator](),
  );
  const functions = [async () => {}, function* () {}, async function* () {}];
  return [
    ...[...iterators, ...functions].map(Object.getPrototypeOf),
    Timeout,
    Immediate,
    inspect.defaultOptions,
  ];
}

/**
 * graceful-fs and signal-exit, which many programs load, define a symbol on these objects that cannot
 * be deleted. That would cost a worker for each call, so such symbols are made configurable.
 */
function keepSymbolsRemovable(...holders: readonly object[]): void {
  const { hasOwn } = Object;
  const { apply } = Reflect;
  Object.defineProperty = new Proxy(Object.defineProperty, {
    apply(define, self, args) {
      const isMark =
        typeof args[1] === 'symbol' && holders.includes(args[0]) && !hasOwn(args[0], args[1]);
      return apply(
        define,
        self,
        isMark ? [args[0], args[1], { ...args[2], configurable: true }] : args,
      );
    },
  });
}

/** Returns a function that silences the registries made so far, as the end of a process does. */
function limitFinalizersToCall(): () => void {
  let call = 0;
  const Registry = new Proxy(FinalizationRegistry, {
    construct(original, [callback], newTarget) {
      const madeIn = call;
      const limited = (held: unknown): unknown => madeIn === call && callback(held);
      return Reflect.construct(
        original,
        [typeof callback === 'function' ? limited : callback],
        newTarget,
      );
    },
  });
  Registry.prototype.constructor = Registry;
  globalThis.FinalizationRegistry = Registry;
  return () => call++;
}

/** The globals and Node's own modules, which are loaded only once and so must be put back. */
export class BuiltIns {
  readonly #shared: SharedObjects;
  readonly #hidden: HiddenClasses;
  readonly #lazy: LazyGlobals;
  readonly #undici: Undici;
  readonly #modules: Map<string, Internal>;
  /** The ids of the modules that are recorded. */
  readonly #known = new Set<string>();
  readonly #holders = new Set<object>();
  /** Only their getters, since each call has new streams. */
  readonly #streams = STREAMS.map(
    (name) => [name, Object.getOwnPropertyDescriptor(process, name) ?? {}] as const,
  );
  readonly #emitterDefaults = {
    defaultMaxListeners: EventEmitter.defaultMaxListeners,
    captureRejections: EventEmitter.captureRejections,
  };
  readonly #silenceFinalizers = limitFinalizersToCall();
  #isLoading = true;

  constructor(
    private readonly node: NodeInternals,
    private readonly retire: (reason: string) => void,
  ) {
    const { BuiltinModule } = node.require('internal/bootstrap/realm');
    const { getProxyDetails } = node.binding('util');
    const compile = BuiltinModule.prototype.compileForInternalLoader;
    this.#modules = BuiltinModule.map;
    this.#shared = new SharedObjects((proxy) => getProxyDetails(proxy, false));
    this.#hidden = new HiddenClasses(this.#shared);
    this.#lazy = new LazyGlobals(node);
    this.#undici = new Undici(() => compile.call(new BuiltinModule(UNDICI)));
    BuiltinModule.prototype.compileForInternalLoader = new Proxy(compile, {
      apply: (_, builtIn) => this.#load(builtIn, compile),
    });

    this.#shared.skip(process.env, (Module as Internal)._cache, (Module as Internal)._pathCache);
    this.#shared.ignore(process, [...PROCESS_STATE, ...STREAMS, ...WARNING_SETTINGS]);
    this.#shared.ignore(console, ['_stdout', '_stderr', '_times']);
    this.#shared.ignore(globalThis, this.#lazy.find());
    keepSymbolsRemovable(node.require('fs'), globalThis, process);
    watchModule('globalThis', globalThis, retire);
    watchModule('process', process, retire);
    this.#hidden.watchSegments();
    this.#recordNewModules([globalThis, process]);
    for (const root of unnamedObjects(node)) this.#shared.add(root);
    this.#hidden.addGlobals();
    this.#isLoading = false;
  }

  /** Gives the reason if something can never be as it was. */
  restore(): string | undefined {
    const isRestored =
      this.#shared.restore() &&
      this.#hidden.areIntact() &&
      this.#lazy.restore() &&
      this.#streams.every(([name, getter]) => Reflect.defineProperty(process, name, getter));
    if (!isRestored) return LASTING_CHANGE;
    Object.assign(EventEmitter, this.#emitterDefaults);
    this.#undici.forget();
    this.#silenceFinalizers();
    if (this.#known.has('internal/perf/observe')) {
      const { clearEntriesFromBuffer } = this.node.require('internal/perf/observe');
      for (const type of ['mark', 'measure', 'resource']) clearEntriesFromBuffer(type);
    }
    if (this.#known.has('internal/perf/usertiming'))
      this.node.require('internal/perf/usertiming').clearMarkTimings();
    // Resets RegExp.$1 and the like.
    /(?:)/.test('');
    return undefined;
  }

  /** Restores the objects that the worker's own code does not depend on. */
  restoreRest(): string | undefined {
    return this.#shared.restorePlain() ? undefined : LASTING_CHANGE;
  }

  /** Node comes here for each use of one of its modules. */
  #load(builtIn: Internal, compile: () => unknown): unknown {
    this.#lazy.refuseProbe(builtIn.id, builtIn.loaded);
    if (builtIn.id === UNDICI) return this.#undici.exports;
    if (builtIn.loaded) return builtIn.exports;
    if (this.#isLoading) return compile.call(builtIn);
    this.#isLoading = true;
    try {
      this.#shared.withoutPatches(() => {
        compile.call(builtIn);
        this.#recordNewModules();
      });
    } finally {
      this.#isLoading = false;
    }
    return builtIn.exports;
  }

  #recordNewModules(holders: object[] = []): void {
    const fresh = [...this.#modules.values()].filter(
      ({ id, loaded }) => loaded && !this.#known.has(id),
    );
    if (fresh.length === 0) return;
    for (const { id, exports } of fresh) {
      this.#known.add(id);
      if (IRREVERSIBLE_MODULE.test(id)) this.retire(`node:${id}`);
      if (!id.startsWith('internal/') && isObject(exports)) holders.push(exports);
      if (id === 'internal/process/report') holders.push(exports.report);
    }
    for (const holder of holders) {
      if (this.#holders.has(holder)) continue;
      this.#holders.add(holder);
      this.#shared.watchAccessors(holder);
    }
    for (const { id, exports } of fresh) {
      if (id !== 'process')
        watchModule(id, exports, (reason) => this.#isLoading || this.retire(reason));
    }
    for (const holder of holders) this.#shared.add(holder);
    for (const { id, exports } of fresh) {
      for (const value of this.#lazy.valuesFrom(id, exports)) this.#shared.add(value);
      for (const part of INDIRECT_EXPORTS.get(id)?.(exports) ?? []) this.#shared.add(part);
    }
    for (const { id, exports } of fresh) this.#hidden.addModule(id, exports);
    // Looking at them may have loaded more.
    this.#recordNewModules();
  }
}
