import { errorCode, errorMessage } from '../../util/errors';

/** The system was out of descriptors, processes or memory, which says nothing about a program. */
export function isShortage(error: unknown): boolean {
  return /^E(?:MFILE|NFILE|AGAIN|NOMEM)$/.test(errorCode(error) ?? '');
}

/** Whether a failure to start is the program's own, which is the only kind that `!` may accept. */
export function isProgramsFailure(error: unknown): boolean {
  return /^(?:fork\/exec|chdir) /.test(errorMessage(error)) && !isShortage(error);
}
