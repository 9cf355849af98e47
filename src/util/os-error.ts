import { getSystemErrorMap } from 'node:util';
import { errorCode, errorMessage } from './errors';

// Where Go's words differ from libuv's.
const GO_WORDING = new Map([
  ['EBUSY', 'device or resource busy'],
  ['EDQUOT', 'disk quota exceeded'],
  ['EEXIST', 'file exists'],
  ['EIO', 'input/output error'],
  ['EISDIR', 'is a directory'],
  ['ELOOP', 'too many levels of symbolic links'],
  ['ENAMETOOLONG', 'file name too long'],
  ['ENOEXEC', 'exec format error'],
  ['ENOMEM', 'cannot allocate memory'],
  ['ENOTSUP', 'operation not supported'],
  ['ETXTBSY', 'text file busy'],
  ['EXDEV', 'invalid cross-device link'],
  // Node's own refusal of a NUL byte in a path or an argument.
  ['ERR_INVALID_ARG_VALUE', 'invalid argument'],
]);

function describe(cause: unknown): string {
  const code = errorCode(cause);
  const fromLibuv = (): string | undefined =>
    [...getSystemErrorMap().values()].find(([name]) => name === code)?.[1];
  return GO_WORDING.get(code ?? '') ?? fromLibuv() ?? errorMessage(cause);
}

/** An operating-system error in Go's words: `open /a/b: no such file or directory`. */
export class OsError extends Error {
  readonly code: string | undefined;

  constructor(operation: string, subject: string, cause: unknown) {
    super(`${operation} ${subject}: ${describe(cause)}`);
    this.code = errorCode(cause);
  }
}

export function osCall<T>(operation: string, subject: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw new OsError(operation, subject, error);
  }
}
