import { createHook, executionAsyncId } from 'node:async_hooks';
import { clearImmediate, clearTimeout } from 'node:timers';
import { isPromise } from 'node:util/types';
import type { Internal, NodeInternals } from './node-internals';
import { OpenHandles } from './open-handles';
import { RESOURCE_KINDS } from './resource-kinds';
import { withoutOwnFrames } from './stack';
import { WARNED } from './warnings';

const WASM_COMPILERS = ['compile', 'instantiate', 'compileStreaming', 'instantiateStreaming'];

const { apply, defineProperty } = Reflect;

/** Tracks the work that a call starts, which must not call back during the next call. */
export class PendingWork {
  /** Whether a tick or a microtask was queued since this was last cleared. */
  hasQueuedWork = false;
  /** How many timers, handles and requests there have been. */
  started = 0;
  readonly #handles: OpenHandles;
  readonly #requests = new Set<Internal>();
  readonly #stateOf: (promise: unknown) => [number] | undefined;
  readonly #activeRequests: () => Internal[] = (process as Internal)._getActiveRequests;
  readonly #nativeTypes: object;
  readonly #isInImmediates: () => boolean;
  #compressors: Internal[] = [];
  #timers: Internal[] = [];
  #promises: unknown[] = [];
  #pruneAt = 1024;
  #isTracking = true;

  constructor(
    node: NodeInternals,
    private readonly keepsModules: boolean,
    private readonly retire: (reason: string) => void,
  ) {
    this.#stateOf = node.binding('util').getPromiseDetails;
    this.#handles = new OpenHandles(node, keepsModules);
    this.#nativeTypes = node.binding('async_wrap').Providers;
    const { kHasOutstanding } = node.require('internal/timers').immediateInfoFields;
    const { immediateInfo } = node.binding('timers');
    this.#isInImmediates = () => immediateInfo[kHasOutstanding] !== 0;
    createHook({
      init: (_id, type, trigger, resource) => {
        if (!this.#isTracking) return;
        // A promise has work only if it waits on another, as `then` and `await` make it.
        if (type === 'PROMISE') this.hasQueuedWork ||= trigger !== executionAsyncId();
        else this.#track(type, resource);
      },
    }).enable();
    // Hooks slow promises down, and dropping a promise's work harms only modules that stay loaded.
    if (!keepsModules) node.binding('async_wrap').setPromiseHooks();
    this.#trackResults(node.binding('fs').FileHandle.prototype, 'close');
    const { WebAssembly } = globalThis as Internal;
    for (const name of WASM_COMPILERS)
      if (WebAssembly?.[name]) this.#trackResults(WebAssembly, name);
  }

  untracked(work: () => void): void {
    const wasTracking = this.#isTracking;
    this.#isTracking = false;
    work();
    this.#isTracking = wasTracking;
  }

  stopTracking(): void {
    this.#isTracking = false;
  }

  /** Stops tracking what exists now and holds no process open, such as a preload's thread. */
  ignoreBackground(): void {
    this.#handles.ignoreBackground();
    this.#timers = this.#timers.filter((timer) => timer.hasRef());
  }

  get hasTimers(): boolean {
    return this.#timers.some((timer) => !timer._destroyed);
  }

  /** Whether something is known to keep the event loop running. */
  get holdsLoop(): boolean {
    return (
      this.#timers.some((timer) => !timer._destroyed && timer.hasRef()) ||
      this.#handles.holdLoop ||
      this.isUnderWay
    );
  }

  /** Whether a call that exits now could still be called back. */
  get isUnderWay(): boolean {
    const isPending = (promise: unknown): boolean => (this.#stateOf(promise)?.[0] ?? 0) === 0;
    // Node would go on with the batch of immediates that it is in the middle of.
    const isQueuedBehind = (timer: Internal): boolean => timer._onImmediate && timer._idlePrev;
    // Writes and shutdowns are the requests that have a handle.
    if (this.#activeRequests().some((request) => 'handle' in request)) return true;
    for (const request of this.#requests) if (isPending(request.promise)) return true;
    return (
      this.#compressors.some((compressor) => compressor.buffer) ||
      (this.#isInImmediates() && this.#timers.some(isQueuedBehind)) ||
      this.#promises.some(isPending)
    );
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
    return this.#handles.close();
  }

  #track(type: string, resource: Internal): void {
    if (type === 'TickObject' || type === 'Microtask') {
      // An exit may come before the warning is shown.
      if (resource.callback?.name === 'doEmitWarning') this.retire(WARNED);
      // Every write to a stream ends in such a tick.
      this.hasQueuedWork ||= resource.callback?.name !== 'afterWriteTick';
    } else if (type === 'Timeout' || type === 'Immediate') {
      this.started++;
      this.#trackTimer(resource);
    } else if (type in this.#nativeTypes || 'getAsyncId' in resource) {
      this.#trackNative(type, resource);
    }
  }

  #trackNative(type: string, resource: Internal): void {
    const kind = RESOURCE_KINDS.get(type);
    if (kind === 'file') this.#handles.addFile(resource);
    if (kind === 'passive' || kind === 'file') return;
    if (type !== 'PIPEWRAP') this.started++;
    switch (kind) {
      case 'handle':
        // A connection that is used again is announced again, through a wrapper.
        if ('hasRef' in resource) this.#handles.add(type, resource);
        return;
      case 'request':
        // A file handle announces its reads through empty objects. Its descriptor is tracked.
        if ('getAsyncId' in resource) this.#trackRequest(resource);
        return;
      case 'compressor':
        this.#compressors.push(resource);
        return;
      case 'network':
      case 'thread':
        if (!this.keepsModules)
          this.retire(kind === 'thread' ? 'a thread or a loader' : 'TLS, HTTP/2 or an HTTP server');
        if (type === 'HTTPINCOMINGMESSAGE') return;
        break;
      case 'lasting':
      case undefined:
        this.retire(`a resource of type ${type}`);
    }
    this.#requests.add(resource);
  }

  #trackTimer(timer: Internal): void {
    if (this.#timers.length >= this.#pruneAt) {
      this.#timers = this.#timers.filter((known) => !known._destroyed);
      this.#pruneAt = 2 * this.#timers.length + 1024;
    }
    this.#timers.push(timer);
  }

  /** A request is under way until Node fetches its callback to call it. */
  #trackRequest(request: Internal): void {
    this.#requests.add(request);
    for (const name of ['oncomplete', 'ondone']) {
      // For a connect or a lookup, Node has set it already.
      let callback: unknown = request[name];
      defineProperty(request, name, {
        configurable: true,
        set: (value) => {
          callback = value;
        },
        get: () => {
          this.#requests.delete(request);
          return callback;
        },
      });
    }
    if (request.run) this.#trackResults(request, 'run');
  }

  #trackResults(holder: Internal, name: string): void {
    holder[name] = new Proxy(holder[name], {
      apply: (...call) => {
        const result = withoutOwnFrames(() => apply(...call));
        if (result !== undefined) this.#requests.delete(holder);
        if (isPromise(result)) this.#promises.push(result);
        return result;
      },
    });
  }
}
