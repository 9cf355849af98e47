import { getSystemErrorName } from 'node:util';
import { OsError } from '../../../util/os-error';
import type { Launch } from '../executor';
import type { Leader } from '../group';
import { type Libc, loadLibc } from './libc';
import { Reaper } from './reaper';

const SET_DEFAULT_SIGNALS = 0x04;
const SET_SIGNAL_MASK = 0x08;
const NEW_SESSION = 0x80;
const O_CLOEXEC = 0o2000000;
/** More than any C library needs for one of its opaque structures. */
const OPAQUE_SIZE = 1024;

const hasNul = (text: string): boolean => text.includes('\0');

/**
 * Starts programs with `posix_spawn`. Node's own `spawn` forks, which copies the page tables of
 * this whole process, and so costs more than a short program's life.
 */
export class Posix {
  readonly #attributes = Buffer.alloc(OPAQUE_SIZE);
  readonly #actions = Buffer.alloc(OPAQUE_SIZE);
  readonly #results = new Int32Array(new ArrayBuffer(8));
  readonly #reaper: Reaper;

  /** Throws where it cannot be used. */
  constructor(private readonly libc: Libc = loadLibc()) {
    // As Node starts a detached child: in a new session, with no signal ignored or blocked.
    const failure =
      libc.initAttributes(this.#attributes) ||
      libc.setDefaultSignals(this.#attributes, Buffer.alloc(OPAQUE_SIZE, 0xff)) ||
      libc.setFlags(this.#attributes, SET_DEFAULT_SIGNALS | SET_SIGNAL_MASK | NEW_SESSION);
    if (failure) throw new Error('the C library cannot start a program in a new session');
    this.#reaper = new Reaper(libc);
  }

  spawn(
    { file, args, cwd, env }: Pick<Launch, 'file' | 'args' | 'cwd' | 'env'>,
    stdio: readonly number[],
  ): Leader {
    const { libc } = this;
    const actions = this.#actions;
    const argv = [file, ...args];
    const variables = Object.keys(env).map((name) => `${name}=${env[name]}`);
    // C would take it for the end of the string.
    if (hasNul(cwd) || argv.some(hasNul) || variables.some(hasNul)) {
      throw new OsError('fork/exec', file, { code: 'EINVAL' });
    }
    let failure = libc.initActions(actions) || libc.addChdir(actions, cwd);
    for (const [target, fd] of stdio.entries()) failure ||= libc.addDup2(actions, fd, target);
    failure ||= libc.spawn(
      ...([this.#results, file, actions, this.#attributes] as const),
      [...argv, null],
      [...variables, null],
    );
    libc.destroyActions(actions);
    if (failure) throw new OsError('fork/exec', file, { code: errnoName(failure) });
    return this.#reaper.adopt(this.#results[0] as number);
  }

  /** Makes a pipe that lasts while `use` runs. Undefined if the system has none to give. */
  withPipe<T>(use: (fd: number) => T): T | undefined {
    if (this.libc.pipe2(this.#results, O_CLOEXEC) !== 0) return undefined;
    const [readEnd = -1, writeEnd = -1] = this.#results;
    this.libc.close(writeEnd);
    try {
      return use(readEnd);
    } finally {
      this.libc.close(readEnd);
    }
  }

  close(): void {
    this.#reaper.close();
  }
}

function errnoName(errno: number): string {
  // Older versions of libuv have no name for it.
  return errno === 8 ? 'ENOEXEC' : getSystemErrorName(-errno);
}
