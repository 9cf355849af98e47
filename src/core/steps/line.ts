import type { Expectation } from '../language/statement';

/** The line that is running. */
export interface Line {
  readonly number: number;
  /** From the prefix: none, `!` or `?`. */
  expects: Expectation;
  startedJob?: true;
  /** The variables that it expanded although they were not set. */
  readonly unset: Set<string>;
}

export const newLine = (number: number): Line => ({
  number,
  expects: 'success',
  unset: new Set(),
});
