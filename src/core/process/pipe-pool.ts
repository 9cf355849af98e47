import fs from 'node:fs';
import { OsError } from '../../util/os-error';
import type { Descriptors } from './descriptors';
import { isShortage } from './descriptors';
import type { Posix } from './native/posix';
import { handleOf, isProcOpen, makePipes, startKeeper } from './pipe-shell';

const BATCH = 8;
/** With fewer descriptors to spare than this, none is spent on keeping a pipe for later. */
const PLENTY = 96;

/**
 * An anonymous pipe whose ends can be opened any number of times, by other processes too.
 * Node's "pipes" are sockets, which a child cannot open again as /dev/stdin or /dev/stderr.
 */
export class Pipe {
  #isDestroyed = false;

  constructor(
    private readonly handle: number,
    readonly path: string,
    private readonly onDestroyed?: () => void,
  ) {}

  /** Ends that are open stay so. */
  destroy(): void {
    if (this.#isDestroyed) return;
    this.#isDestroyed = true;
    fs.closeSync(this.handle);
    this.onDestroyed?.();
  }
}

export class PipePool {
  /** Makes pipes more cheaply than a shell does, once it is loaded. */
  posix: Pick<Posix, 'withPipe'> | undefined;
  #idle: Pipe[] = [];
  #emptyInputs: Pipe[] = [];
  #refilling: Promise<void> | undefined;
  #closed = false;
  #usable = process.platform === 'linux';

  constructor(private readonly descriptors: Pick<Descriptors, 'spare'>) {}

  /** Whether a pipe whose ends are open should be destroyed rather than used again. */
  get isFrugal(): boolean {
    return this.descriptors.spare < PLENTY;
  }

  /** Pipes for standard input, output and error. Undefined where real ones cannot be had. */
  async takeStandard(hasInput: boolean): Promise<[Pipe, Pipe, Pipe] | undefined> {
    const spareInputs = hasInput ? [] : this.#emptyInputs;
    while (this.#usable && this.#idle.length < (spareInputs.length > 0 ? 2 : 3)) {
      this.#refilling ??= this.#refill().finally(() => {
        this.#refilling = undefined;
      });
      await this.#refilling;
    }
    if (!this.#usable) return undefined;
    return [spareInputs.pop() ?? this.#idle.pop(), ...this.#idle.splice(-2)] as [Pipe, Pipe, Pipe];
  }

  /** A descendant may keep its input for ever, so such a pipe must never carry data. */
  giveBackEmptyInput(pipe: Pipe): void {
    this.#keep(pipe, this.#emptyInputs);
  }

  /** Only for a pipe that no process can still hold. */
  giveBack(pipe: Pipe): void {
    this.#keep(pipe, this.#idle);
  }

  close(): void {
    this.#closed = true;
    this.#usable = false;
    for (const pipe of [...this.#idle.splice(0), ...this.#emptyInputs.splice(0)]) pipe.destroy();
  }

  #keep(pipe: Pipe, pile: Pipe[]): void {
    if (this.#closed || (pile.length >= BATCH && this.isFrugal)) pipe.destroy();
    else pile.push(pipe);
  }

  async #refill(): Promise<void> {
    let handles: number[] = [];
    try {
      const ownPid = fs.readlinkSync('/proc/self');
      const isOpen = isProcOpen();
      // One at a time, unless each batch needs a process to keep it.
      const made = isOpen ? this.posix?.withPipe((fd) => handleOf(ownPid, fd)) : undefined;
      const count = this.descriptors.spare < 4 * BATCH ? 3 : BATCH;
      handles = made === undefined ? await makePipes(count) : [made];
      const keeper = isOpen ? undefined : await startKeeper(handles);
      for (const [index, handle] of handles.entries()) {
        const path = keeper?.pathOf(index) ?? `/proc/${ownPid}/fd/${handle}`;
        this.giveBack(new Pipe(handle, path, keeper?.release));
      }
    } catch (error) {
      for (const handle of handles) fs.closeSync(handle);
      // A shortage passes, and must not quietly change what later processes are connected to.
      if (isShortage(error)) throw new OsError('cannot make', 'a pipe', error);
      this.#usable = false;
    }
  }
}
