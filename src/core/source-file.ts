import { decodeText } from '../util/encoding';
import { errorMessage } from '../util/errors';
import { readFile } from '../util/files';
import { replaceFile } from '../util/replace-file';

export const SIZE_LIMIT = 64 * 2 ** 20;

/** A test's text as UTF-8, whatever it was saved as, and the way to change it. */
export interface Source {
  readonly data: Buffer;
  /** Stores new text, or throws and leaves the old. */
  save(data: Buffer): void;
}

/** `path` is absolute; errors call the file `name`, as the user did. */
export function openSource(path: string, name: string): Source {
  let saved = withName(path, name, () => readFile(path, SIZE_LIMIT));
  const decoded = decodeText(saved);
  return {
    data: decoded.data,
    save(data) {
      const encoded = decoded.encode(data);
      // The next run would refuse it.
      if (encoded.length > SIZE_LIMIT) throw new Error(`${name} would pass the limit of 64 MiB`);
      withName(path, name, () => replaceFile(path, saved, encoded));
      saved = encoded;
    },
  };
}

/** Text that came from a pipe. */
export function unsavedSource(data: Buffer): Source {
  if (data.length > SIZE_LIMIT) throw new Error('the script is larger than the limit of 64 MiB');
  return {
    data: decodeText(data).data,
    save() {
      throw new Error('it was read from standard input');
    },
  };
}

function withName<T>(path: string, name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new Error(errorMessage(error).replace(path, () => name));
  }
}
