// A program that was not the one meant, or did not start at all.
import path from 'node:path';
import type { Expectation } from '../../../core/language/lexer';
import type { Rule } from '../rule';

/** A file in a folder of PATH, before any program of its name. */
export interface OnPath {
  readonly file: string;
  readonly isExecutable: boolean;
  /** The text of the script's commands. */
  readonly script: string;
}

export const passedOver: Rule<OnPath> = {
  name: 'passed-over',
  check({ file, isExecutable, script }) {
    const denials = script.match(/\bchmod +(?:[0246]{3,4}|a?-x) .*/g) ?? [];
    if (isExecutable || denials.some((line) => line.includes(path.basename(file))))
      return undefined;
    return `${file} is on PATH but is passed over, since it is not executable; "chmod 755" it first`;
  },
};

export interface FailedStart {
  readonly program: string;
  readonly expects: Expectation;
  readonly reason: string;
}

export const neverStarted: Rule<FailedStart> = {
  name: 'never-started',
  check: ({ program, expects, reason }) =>
    expects === 'success'
      ? undefined
      : `${program} failed only because it could not be started: ${reason}`,
};
