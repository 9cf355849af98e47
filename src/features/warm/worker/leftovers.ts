import { createHook, executionAsyncId } from 'node:async_hooks';
import { clearImmediate, clearTimeout } from 'node:timers';
import type { Internal, NodeInternals } from './node-internals';
import { OpenFiles } from './open-files';

/** Node gives many warnings only once in a process. */
export const WARNED = 'a warning from Node';
const UNFINISHED = 'an exit with input or output under way';

/** Resources after which Node is not as it was. */
const SPOILERS: Readonly<Record<string, string>> = {
  WORKER: 'a thread or a loader',
  HTTPINCOMINGMESSAGE: 'use of the network',
  HTTPCLIENTREQUEST: 'use of the network',
  HTTP2SESSION: 'use of the network',
  TLSWRAP: 'use of the network',
};
/** Resources that call nothing back by themselves, or whose work is known by other means. */
const INERT = /^(?:(?:FILE|DIR)HANDLE(?:CLOSEREQ)?|SIGNALWRAP|DNSCHANNEL|(?:WRITE|SHUTDOWN)WRAP)$/;
const CALLS_BACK = /^FSREQCALLBACK$|(?:CONNECTWRAP|REQWRAP|REQUEST)$/;

const { defineProperty } = Reflect;

/** Watches for work that a call leaves behind, which would otherwise run during the next. */
export class Leftovers {
  /** Whether a tick or a microtask was queued since this was last cleared. */
  hasQueuedWork = false;
  /** How many timers, handles and requests there have been. */
  started = 0;
  readonly #files = new OpenFiles();
  readonly #requests = new Set<Internal>();
  readonly #stateOf: (promise: unknown) => [number] | undefined;
  readonly #activeRequests: () => Internal[] = (process as Internal)._getActiveRequests;
  readonly #symbols: Internal;
  readonly #isInImmediates: () => boolean;
  #compressors: Internal[] = [];
  #timers: Internal[] = [];
  #handles: Internal[] = [];
  #promises: unknown[] = [];
  #pruneAt = 1024;
  #isOurs = false;

  constructor(
    node: NodeInternals,
    private readonly keepsModules: boolean,
    private readonly doubt: (reason: string) => void,
  ) {
    this.#stateOf = node.binding('util').getPromiseDetails;
    this.#symbols = node.binding('symbols');
    const { kHasOutstanding } = node.require('internal/timers').immediateInfoFields;
    const { immediateInfo } = node.binding('timers');
    this.#isInImmediates = () => immediateInfo[kHasOutstanding] !== 0;
    createHook({
      init: (_id, type, trigger, resource) => {
        if (this.#isOurs) return;
        // A promise has work only if it waits on another, as `then` and `await` make it.
        if (type === 'PROMISE') this.hasQueuedWork ||= trigger !== executionAsyncId();
        else this.#track(type, resource);
      },
    }).enable();
    // Following promises slows them, and only kept modules can miss what one had queued.
    if (!keepsModules) node.binding('async_wrap').setPromiseHooks();
    this.#watchPromisesOf(node.binding('fs').FileHandle.prototype, 'close');
    const { WebAssembly } = globalThis as Internal;
    for (const name of WebAssembly ? ['compile', 'instantiate'] : [])
      this.#watchPromisesOf(WebAssembly, name);
  }

  asOurs(work: () => void): void {
    this.#isOurs = true;
    work();
    this.#isOurs = false;
  }

  /** What is there now, and holds no process open, is part of the worker. */
  excuseBackground(): void {
    this.#files.excuse();
    this.#timers = this.#timers.filter((timer) => timer.hasRef());
    const matters = (handle: Internal): boolean =>
      handle.hasRef() || 'pid' in handle || isStandard(handle);
    this.#handles = this.#handles.filter(matters);
  }

  get hasTimers(): boolean {
    return this.#timers.some((timer) => !timer._destroyed);
  }

  /** Why a call that exits now could still be called back, if it could. */
  underWay(): string | undefined {
    const isPending = (promise: unknown): boolean => (this.#stateOf(promise)?.[0] ?? 0) === 0;
    if (this.#activeRequests().some((request) => 'handle' in request)) return UNFINISHED;
    for (const request of this.#requests) if (isPending(request.promise)) return UNFINISHED;
    // One holds its input only while a thread works on it.
    if (this.#compressors.some((compressor) => compressor.buffer)) return UNFINISHED;
    // Node would go on with the batch of immediates that it is in the middle of.
    const isQueuedBehind = (timer: Internal): boolean => timer._onImmediate && timer._idlePrev;
    if (this.#isInImmediates() && this.#timers.some(isQueuedBehind)) return UNFINISHED;
    return this.#promises.some(isPending) ? UNFINISHED : undefined;
  }

  /** Ends what an exit would end. Gives the reason if something cannot be ended. */
  clear(): string | undefined {
    for (const timer of this.#timers.splice(0)) {
      if ('_onImmediate' in timer) clearImmediate(timer);
      else clearTimeout(timer);
    }
    this.#requests.clear();
    this.#compressors = [];
    this.#promises = [];
    const handles = this.#handles.splice(0);
    const open = handles.find(
      (handle) => !isStandard(handle) && !this.#silence(handle) && isOpen(handle),
    );
    if (open) return 'pid' in open ? 'a child left running' : 'a socket or watcher left open';
    // That leaves their descriptors open.
    for (const handle of handles) if (isStandard(handle)) handle.close();
    return this.#files.hasNew() ? 'a file left open' : undefined;
  }

  /** True for a handle that is being closed, whose owner will now hear nothing of that. */
  #silence(handle: Internal): boolean {
    if (handle[this.#symbols.owner_symbol]?._handle !== null) return false;
    handle[this.#symbols.handle_onclose] = () => {};
    return true;
  }

  #track(type: string, resource: Internal): void {
    if (type === 'TickObject' || type === 'Microtask') {
      // An exit may come before it is shown.
      if (resource.callback?.name === 'doEmitWarning') this.doubt(WARNED);
      // Every write to a stream ends in such a tick.
      this.hasQueuedWork ||= resource.callback?.name !== 'afterWriteTick';
      return;
    }
    if (SPOILERS[type] && !this.keepsModules) this.doubt(SPOILERS[type]);
    if (type === 'Timeout' || type === 'Immediate') this.#trackTimer(resource);
    // A port is a handle, though it hides most of a handle's methods.
    else if (type === 'MESSAGEPORT') this.#handles.push(resource);
    else if (!('getAsyncId' in resource) || INERT.test(type)) return;
    else if (type === 'ZLIB') this.#compressors.push(resource);
    else if ('hasRef' in resource) this.#handles.push(resource);
    else if (!CALLS_BACK.test(type)) this.#requests.add(resource);
    else for (const name of ['oncomplete', 'ondone']) this.#trackRequest(resource, name);
    if (type !== 'PIPEWRAP') this.started++;
  }

  #trackTimer(timer: Internal): void {
    if (this.#timers.length >= this.#pruneAt) {
      this.#timers = this.#timers.filter((known) => !known._destroyed);
      this.#pruneAt = 2 * this.#timers.length + 1024;
    }
    this.#timers.push(timer);
  }

  /** A request is under way from when its callback is set until Node fetches that to call it. */
  #trackRequest(request: Internal, callbackName: string): void {
    let callback: unknown;
    defineProperty(request, callbackName, {
      configurable: true,
      set: (value) => {
        callback = value;
        this.#requests.add(request);
      },
      get: () => {
        this.#requests.delete(request);
        return callback;
      },
    });
  }

  #watchPromisesOf(holder: Internal, name: string): void {
    const original = holder[name];
    const note = (promise: unknown): unknown => {
      this.#promises.push(promise);
      return promise;
    };
    holder[name] = new Proxy(original, { apply: (...call) => note(Reflect.apply(...call)) });
  }
}

const isStandard = (handle: Internal): boolean => handle.fd >= 0 && handle.fd <= 2;

function isOpen(handle: Internal): boolean {
  if (handle.hasRef()) return true;
  // Only a closed handle ignores `ref`.
  handle.ref();
  const wasHeeded = handle.hasRef() === true;
  handle.unref();
  return wasHeeded;
}
