import { createHook, executionAsyncId } from 'node:async_hooks';
import fs from 'node:fs';

interface Resource {
  hasRef(): boolean | undefined;
  ref(): unknown;
  /** Of timers only. */
  readonly _destroyed?: boolean;
}

/** Watches for work that a call leaves behind, which would otherwise run during the next. */
export class Leftovers {
  /** Whether anything was set to run later since this was last cleared. */
  hasQueuedWork = false;
  #resources: { readonly type: string; readonly resource: Resource }[] = [];
  #descriptors = new Set<string>();
  #descriptorCount = 0;
  #pruneAt = 1024;
  #isOurs = false;

  constructor() {
    createHook({
      init: (_id, type, trigger, resource) => {
        if (this.#isOurs) return;
        // A promise has work only if it waits on another, as `then` and `await` make it.
        if (type !== 'PROMISE' || trigger !== executionAsyncId()) this.hasQueuedWork = true;
        // A signal's handle goes with its listeners.
        if ('hasRef' in resource && type !== 'SIGNALWRAP') this.#track(type, resource as Resource);
      },
    }).enable();
  }

  asOurs(work: () => void): void {
    const outer = this.#isOurs;
    this.#isOurs = true;
    try {
      work();
    } finally {
      this.#isOurs = outer;
    }
  }

  /** What a module set up on loading, and holds no process open with, is part of its state. */
  excuseBackground(): void {
    this.#descriptors = new Set(fs.readdirSync('/dev/fd').filter(isOpenFile));
    this.#resources = this.#resources.filter(
      ({ type, resource }) => type === 'PROCESSWRAP' || resource.hasRef(),
    );
  }

  /** Whether a timer, file, socket, child or thread is still there. Forgets those that are not. */
  remain(): boolean {
    this.#resources = this.#resources.filter(({ resource }) => isOpen(resource));
    const isNew = (fd: string): boolean => !this.#descriptors.has(fd) && isOpenFile(fd);
    if (this.#resources.length > 0) return true;
    // Recent Linux gives the number of open descriptors as the folder's size.
    const count = process.platform === 'linux' ? fs.statSync('/dev/fd').size : 0;
    if (count > 0 && count === this.#descriptorCount) return false;
    this.#descriptorCount = count;
    return fs.readdirSync('/dev/fd').some(isNew);
  }

  #track(type: string, resource: Resource): void {
    if (this.#resources.length >= this.#pruneAt) {
      this.#resources = this.#resources.filter((known) => !known.resource._destroyed);
      this.#pruneAt = 2 * this.#resources.length + 1024;
    }
    this.#resources.push({ type, resource });
  }
}

/** Devices do not count, since Node opens some for itself on first use. */
function isOpenFile(fd: string): boolean {
  // One of the numbers was the listing's own. Asking by name spares an exception for it.
  const stats = fs.statSync(`/dev/fd/${fd}`, { throwIfNoEntry: false });
  return stats !== undefined && (stats.isFile() || stats.isFIFO() || stats.isSocket());
}

function isOpen(resource: Resource): boolean {
  if (resource._destroyed !== undefined) return !resource._destroyed;
  if (resource.hasRef()) return true;
  // Only a closed handle ignores `ref`. If this one is open the process exits now anyway.
  resource.ref();
  return resource.hasRef() === true;
}
