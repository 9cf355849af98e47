import type { Internal, NodeInternals } from './node-internals';
import { closeIfFile, OpenFiles } from './open-files';

const SIGKILL = 9;

// Taken now, since a program may replace it.
const Weak = WeakRef;

const isStandard = (handle: Internal): boolean => handle.fd >= 0 && handle.fd <= 2;

/** The sockets, watchers, children and files that a call has opened. */
export class OpenHandles {
  readonly #descriptors = new OpenFiles();
  readonly #symbols: Internal;
  /** Those that can be closed as an exit would close them, with no callback. */
  readonly #connections = new WeakSet<object>();
  readonly #killed = new WeakSet<object>();
  #handles: Internal[] = [];
  #files: WeakRef<Internal>[] = [];

  /** A module that stays loaded may count on what it has opened, so nothing of that is closed. */
  constructor(
    node: NodeInternals,
    private readonly keepsModules: boolean,
  ) {
    this.#symbols = node.binding('symbols');
    const { prototype } = node.binding('process_wrap').Process;
    prototype.kill = new Proxy(prototype.kill, {
      apply: (kill, child, [signal]) => {
        const status = Reflect.apply(kill, child, [signal]);
        if (status === 0 && signal === SIGKILL && !keepsModules) this.#killed.add(child);
        return status;
      },
    });
  }

  add(type: string, handle: Internal): void {
    this.#handles.push(handle);
    if (!this.keepsModules && (type === 'TCPWRAP' || type === 'PIPEWRAP'))
      this.#connections.add(handle);
  }

  addFile(fileHandle: object): void {
    this.#files.push(new Weak(fileHandle));
  }

  ignoreBackground(): void {
    this.#descriptors.ignoreOpen();
    const matters = (handle: Internal): boolean =>
      handle.hasRef() || 'pid' in handle || isStandard(handle);
    this.#handles = this.#handles.filter(matters);
  }

  get holdLoop(): boolean {
    return this.#handles.some(
      (handle) => handle.hasRef() && (handle.reading || !isStandard(handle)),
    );
  }

  /** Closes what an exit would close. Gives the reason if something must stay open. */
  close(): string | undefined {
    const handles = this.#handles.splice(0).filter((handle) => !this.#silenceIfEnding(handle));
    const canClose = (handle: Internal): boolean =>
      isStandard(handle) || this.#connections.has(handle);
    const open = handles.find((handle) => !canClose(handle) && isOpen(handle));
    if (open) return 'pid' in open ? 'a child left running' : 'a socket or watcher left open';
    // Closing the handle of a standard stream leaves its descriptor open.
    for (const handle of handles) if (canClose(handle)) handle.close();
    // A FileHandle would close its number again, when that may belong to a later call.
    const files = this.#files.splice(0);
    const isOwned = (fd: number): boolean => files.some((file) => file.deref()?.fd === fd);
    const close = (fd: number): boolean => !this.keepsModules && !isOwned(fd) && closeIfFile(fd);
    return this.#descriptors.findNew().every(close) ? undefined : 'a file left open';
  }

  /** True for a killed child or a closing handle, whose owner will now hear nothing of its end. */
  #silenceIfEnding(handle: Internal): boolean {
    if (isStandard(handle)) return false;
    const isClosing = handle[this.#symbols.owner_symbol]?._handle === null;
    if (isClosing) handle[this.#symbols.handle_onclose] = () => {};
    if (isClosing || !this.#killed.has(handle)) return isClosing;
    handle.onexit = () => handle.close();
    handle.unref();
    return true;
  }
}

function isOpen(handle: Internal): boolean {
  if (handle.hasRef()) return true;
  // Only a closed handle ignores `ref`.
  handle.ref();
  const wasHeeded = handle.hasRef() === true;
  handle.unref();
  return wasHeeded;
}
