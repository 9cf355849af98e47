// Node turns a plain `NUL` into a long path, which names an ordinary file that is hard to remove.
const WINDOWS_DEVICE = '\\\\.\\NUL';

/** A name for the null device that every program understands. */
export function nullDevice(platform = process.platform): string {
  return platform === 'win32' ? WINDOWS_DEVICE : '/dev/null';
}

/** On Windows, and so to Go, `NUL` is the null device in every folder. */
export function withNullDevice(file: string, platform = process.platform): string {
  return platform === 'win32' && /[\\/]NUL$/i.test(file) ? WINDOWS_DEVICE : file;
}
