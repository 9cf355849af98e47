// koffi is optional, so the build must not need its types.
interface Library {
  func(name: string, result: string, parameters: string[]): unknown;
}

/** The functions of Linux's C library that Node does not offer. */
export type Libc = ReturnType<typeof bind>;

function bind(library: Library) {
  const func = <Args extends unknown[]>(name: string, ...parameters: string[]) =>
    library.func(name, 'int', parameters) as (...args: Args) => number;
  type Strings = readonly (string | null)[];
  const [pointer, strings] = ['void *', 'const char **'];
  return {
    spawn: func<[Int32Array, string, Buffer, Buffer, Strings, Strings]>(
      'posix_spawn',
      ...[pointer, 'str', pointer, pointer, strings, strings],
    ),
    initAttributes: func<[Buffer]>('posix_spawnattr_init', pointer),
    setFlags: func<[Buffer, number]>('posix_spawnattr_setflags', pointer, 'short'),
    setDefaultSignals: func<[Buffer, Buffer]>('posix_spawnattr_setsigdefault', pointer, pointer),
    initActions: func<[Buffer]>('posix_spawn_file_actions_init', pointer),
    addDup2: func<[Buffer, number, number]>(
      'posix_spawn_file_actions_adddup2',
      ...[pointer, 'int', 'int'],
    ),
    addChdir: func<[Buffer, string]>('posix_spawn_file_actions_addchdir_np', pointer, 'str'),
    destroyActions: func<[Buffer]>('posix_spawn_file_actions_destroy', pointer),
    waitpid: func<[number, Int32Array, number]>('waitpid', 'int', pointer, 'int'),
    pipe2: func<[Int32Array, number]>('pipe2', pointer, 'int'),
    close: func<[number]>('close', 'int'),
  };
}

/** Throws where koffi is not installed or does not load, or the C library is too old. */
export function loadLibc(platform = process.platform, versions = process.versions): Libc {
  if (platform !== 'linux' || versions.bun !== undefined) {
    throw new Error('it is used only by Node on Linux');
  }
  return bind(loadLibrary());
}

/** The process's own symbols, so that glibc and musl need not be told apart. */
export function loadLibrary(): Library {
  const koffi: { load(file: null): Library } = require('koffi');
  return koffi.load(null);
}

const [F_SETFD, FD_CLOEXEC] = [2, 1];

/** Keeps a descriptor from every program that this process starts. False without koffi. */
export function closeOnExec(fd: number): boolean {
  try {
    const fcntl = loadLibrary().func('fcntl', 'int', ['int', 'int', '...']);
    return (fcntl as (...args: unknown[]) => number)(fd, F_SETFD, 'int', FD_CLOEXEC) === 0;
  } catch {
    return false;
  }
}
