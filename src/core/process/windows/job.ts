import { type Library, loadLibrary } from '../native/koffi';

type Handle = number | bigint;

const POINTER_SIZE = process.arch === 'ia32' ? 4 : 8;
const ID_LIST = { kind: 3, countAt: 4, idsAt: 8, most: 1024 };
const LIMITS = { kind: 9, size: POINTER_SIZE === 4 ? 112 : 144, flagsAt: 16 };
const KILL_ON_JOB_CLOSE = 0x2000;
const MAY_ASSIGN_AND_TERMINATE = 0x0101;

function bind(library: Library) {
  const func = <Args extends unknown[]>(name: string, result: string, ...parameters: string[]) =>
    library.func('__stdcall', name, result, parameters) as (...args: Args) => Handle;
  const [handle, pointer] = ['uintptr_t', 'void *'];
  return {
    create: func<[null, null]>('CreateJobObjectW', handle, pointer, pointer),
    set: func<[Handle, number, Buffer, number]>(
      'SetInformationJobObject',
      ...['int', handle, 'int', pointer, 'uint32'],
    ),
    query: func<[Handle, number, Buffer, number, null]>(
      'QueryInformationJobObject',
      ...['int', handle, 'int', pointer, 'uint32', pointer],
    ),
    openProcess: func<[number, number, number]>('OpenProcess', handle, 'uint32', 'int', 'uint32'),
    assign: func<[Handle, Handle]>('AssignProcessToJobObject', 'int', handle, handle),
    close: func<[Handle]>('CloseHandle', 'int', handle),
  };
}

type Kernel = ReturnType<typeof bind>;

function loadKernel(): Kernel | undefined {
  try {
    return bind(loadLibrary('kernel32.dll'));
  } catch {
    return undefined;
  }
}

// Now, so that a process has no time to start another before it is put in its job.
const KERNEL = loadKernel();

/**
 * A job object, which holds a process and all its descendants, orphans too.
 * They also end with this process, however that ends.
 */
export class JobObject {
  private constructor(
    private readonly kernel: Kernel,
    private readonly handle: Handle,
  ) {}

  /** Undefined without the optional package koffi, or where Windows refuses. */
  static around(pid: number): JobObject | undefined {
    const handle = KERNEL?.create(null, null);
    if (!KERNEL || !handle) return undefined;
    const limits = Buffer.alloc(LIMITS.size);
    limits.writeUInt32LE(KILL_ON_JOB_CLOSE, LIMITS.flagsAt);
    KERNEL.set(handle, LIMITS.kind, limits, limits.length);
    const member = KERNEL.openProcess(MAY_ASSIGN_AND_TERMINATE, 0, pid);
    const isAssigned = member && KERNEL.assign(handle, member);
    if (member) KERNEL.close(member);
    if (isAssigned) return new JobObject(KERNEL, handle);
    KERNEL.close(handle);
    return undefined;
  }

  /** The processes that still run, or as many of them as fit in the list. */
  pids(): number[] {
    const list = Buffer.alloc(ID_LIST.idsAt + ID_LIST.most * POINTER_SIZE);
    this.kernel.query(this.handle, ID_LIST.kind, list, list.length, null);
    return Array.from({ length: list.readUInt32LE(ID_LIST.countAt) }, (_, index) =>
      list.readUInt32LE(ID_LIST.idsAt + index * POINTER_SIZE),
    );
  }

  /** Call once, and last. */
  close(): void {
    this.kernel.close(this.handle);
  }
}
