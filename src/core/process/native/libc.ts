import { type Library, loadLibrary } from './koffi';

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
