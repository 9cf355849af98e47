import { errorMessage, errorName } from '../util/errors';
import type { ExecError } from './api';
import type { Exit } from './process/exit';

/** What a command expected did not hold. */
export class Mismatch extends Error {}

/** What `ts.fatal` throws, once it has failed the script. */
export class Fatal extends Mismatch {}

/** A mismatch with stored output, which updating the script would fix. */
export class Stale extends Mismatch {}

/** A fault in the script or its surroundings, which neither `!` nor `?` forgives. */
export class Fault extends Error {}

/** The script is out of time or was interrupted, so no further line runs. */
export class Halt extends Fault {
  constructor(
    message: string,
    readonly kind: 'timeout' | 'interrupt',
    readonly hint?: string,
  ) {
    super(message);
  }
}

export class Skip extends Error {}

export class ProgramFailure extends Error implements ExecError {
  override readonly name = 'ExecError';
  readonly exitCode: number | null;
  readonly signal: NodeJS.Signals | null;

  constructor(message: string, exit?: Exit) {
    super(message);
    this.exitCode = exit?.code ?? null;
    this.signal = exit?.signal ?? null;
  }
}

/** What JavaScript throws at a mistake in a command's own code. */
export function isBug(thrown: unknown): boolean {
  return /^(?:Type|Reference|Range|Syntax)Error$/.test(errorName(thrown) ?? '');
}

export function isForgivable(thrown: unknown): boolean {
  if (thrown instanceof Fault || thrown instanceof Skip || isBug(thrown)) return false;
  return !/^(?:usage|unsupported):/.test(errorMessage(thrown));
}

/** Runs a parser of script arguments, whose every error is the script's fault. */
export function parsing<T>(parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw new Fault(errorMessage(error));
  }
}
