import EventEmitter from 'node:events';
import Module from 'node:module';
import { inspect } from 'node:util';
import type { Internal, NodeInternals } from '../node-internals';
import { SPOILING_MODULE, watchModule } from '../spoilers';
import { HiddenClasses } from './hidden-classes';
import { isObject, SharedObjects } from './shared-objects';
import { globalSpecimens, watchSegments } from './specimens';

const LASTING_CHANGE = "a lasting change to a global or one of Node's modules";

const keys = (names: string): Record<string, true> =>
  Object.setPrototypeOf(Object.fromEntries(names.split(' ').map((name) => [name, true])), null);

/** Properties that change by themselves, or that are put back by other means. */
const NOT_RESTORED = new Map<object, Record<string, true>>([
  [
    process,
    keys('_events _eventsCount _exiting exitCode moduleLoadList ppid title stdin stdout stderr'),
  ],
  [console, keys('_stdout _stderr _times')],
]);

/** Objects that a program can get at, though no property leads to them. */
function unnamed(node: NodeInternals): unknown[] {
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
 * Copies of graceful-fs and signal-exit, which half of npm loads, find each other by a symbol that
 * they fix on one of these for good. That would cost a worker for each call.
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

/** The globals and Node's own modules, which are loaded only once and so must be put back. */
export class BuiltIns {
  readonly #shared = new SharedObjects(NOT_RESTORED);
  readonly #hidden = new HiddenClasses(this.#shared);
  readonly #known = new Set<string>();
  readonly #modules: Map<string, Internal>;
  readonly #env = process.env;
  /** Only their getters, since each call has new streams. */
  readonly #streams = ['stdin', 'stdout', 'stderr'].map(
    (name) => [name, Object.getOwnPropertyDescriptor(process, name) ?? {}] as const,
  );
  readonly #emitters = {
    defaultMaxListeners: EventEmitter.defaultMaxListeners,
    captureRejections: EventEmitter.captureRejections,
  };
  readonly #clearTimings: () => void;
  #isLoading = true;

  constructor(
    node: NodeInternals,
    private readonly doubt: (reason: string) => void,
  ) {
    const { BuiltinModule } = node.require('internal/bootstrap/realm');
    this.#modules = BuiltinModule.map;
    this.#clearTimings = () => {
      if (!this.#known.has('internal/perf/performance')) return;
      const { performance } = node.require('internal/perf/performance');
      performance.clearMarks();
      performance.clearMeasures();
    };
    // Nearly every call needs it, and loading it later costs more.
    node.require('net');
    this.#shared.skip(this.#env, (Module as Internal)._cache, (Module as Internal)._pathCache);
    keepSymbolsRemovable(node.require('fs'), globalThis, process);
    watchModule('globalThis', globalThis, doubt);
    watchModule('process', process, doubt);
    watchSegments((specimens) => this.#hidden.addInstances(specimens));
    this.#takeNewModules([globalThis, process]);
    this.#isLoading = false;
    for (const root of unnamed(node)) this.#shared.add(root);
    this.#hidden.addInstances(globalSpecimens());

    const apply = (load: Internal, builtIn: Internal, args: unknown[]): unknown => {
      if (builtIn.loaded || this.#isLoading) return Reflect.apply(load, builtIn, args);
      this.#isLoading = true;
      try {
        this.#shared.unpatched(() => {
          Reflect.apply(load, builtIn, args);
          this.#takeNewModules();
        });
      } finally {
        this.#isLoading = false;
      }
      return builtIn.exports;
    };
    const { prototype } = BuiltinModule;
    prototype.compileForInternalLoader = new Proxy(prototype.compileForInternalLoader, { apply });
  }

  /** Gives the reason if something can never be as it was. */
  restore(): string | undefined {
    const isRestored =
      this.#shared.restore() &&
      this.#hidden.areIntact() &&
      this.#streams.every(([name, getter]) => Reflect.defineProperty(process, name, getter));
    if (!isRestored) return LASTING_CHANGE;
    Object.assign(EventEmitter, this.#emitters);
    this.#clearTimings();
    // For RegExp.$1 and its kin.
    /(?:)/.test('');
    return undefined;
  }

  /** The half of the work that the worker's own code does not depend on. */
  restoreRest(): string | undefined {
    return this.#shared.restoreBare() ? undefined : LASTING_CHANGE;
  }

  #takeNewModules(holders: object[] = []): void {
    const fresh = [...this.#modules.values()].filter(
      ({ id, loaded }) => loaded && !this.#known.has(id),
    );
    if (fresh.length === 0) return;
    for (const { id, exports } of fresh) {
      this.#known.add(id);
      if (SPOILING_MODULE.test(id)) this.doubt(`node:${id}`);
      if (id !== 'process')
        watchModule(id, exports, (reason) => this.#isLoading || this.doubt(reason));
      if (!id.startsWith('internal/') && isObject(exports)) holders.push(exports);
      if (id === 'internal/process/report') holders.push(exports.report);
    }
    this.#shared.addHolders(holders);
    for (const { id, exports } of fresh) {
      if (id === 'internal/fs/promises') this.#shared.add(exports.FileHandle);
      if (id === 'internal/crypto/webcrypto') this.#shared.add(exports.crypto.subtle);
    }
    for (const { id, exports } of fresh) this.#hidden.addModule(id, exports);
    // Looking at them may have loaded more.
    this.#takeNewModules();
  }
}
