import type { Word } from '../../language/lexer';

/** The line that is running. */
export interface Line {
  readonly number: number;
  words: readonly Word[];
  /** From the prefix: none, `!` or `?`. */
  expects: 'success' | 'failure' | 'either';
  /** The variables that it expanded although they were not set. */
  readonly unset: Set<string>;
}

export const newLine = (number: number): Line => ({
  number,
  words: [],
  expects: 'success',
  unset: new Set(),
});
