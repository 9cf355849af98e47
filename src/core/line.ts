// A line of a script, as the core runs it and as features read it.

import type { Expectation, Statement } from './language/lexer';
import type { Pattern } from './language/pattern';

/** What a command declares of itself, so that a script can be read without being run. */
export interface CommandFacts {
  /** Reads its flags and operands, and throws at any that no run could accept. */
  parse?(args: string[], neg: boolean): unknown;
  /** The arguments that are paths. */
  readonly paths?: 'all' | 'last';
  /** The arguments in which `stdout` names the stream and not a file. */
  readonly streams?: 'all' | 'first';
  /** The index of the argument that is a pattern; from the end if it is negative. */
  pattern?(args: readonly string[]): number;
  /** With these arguments, that one is plain text. */
  takesText?(args: readonly string[]): boolean;
  /** The language of its golden file, if a file can be malformed in it. */
  golden?(args: readonly string[]): 'wildcards' | 'json' | 'json-with-variables' | undefined;
  /** It sets the variables that its arguments name, or those that its golden files capture. */
  readonly sets?: 'named' | 'captured';
  /** It leaves the files and the output as they were. */
  readonly isReadOnly?: boolean;
  /** It changes its files in a way that an update can undo. */
  readonly rewrites?: boolean;
  /** No argument is free text, so a `|` or `>` among them is a mistake. */
  readonly takesPlainWords?: boolean;
  /** It takes values too varied to guess, such as dates and URLs. */
  readonly takesVariedValues?: boolean;
}

export interface ParsedLine extends Statement {
  readonly number: number;
  readonly text: string;
  /** `exec` and the programs under test are of the kind `program`. */
  readonly kind: 'built-in' | 'program' | 'project' | 'unknown';
  readonly facts: CommandFacts;
  /** The function that a project gave for the command. */
  readonly code?: object;
}

/** A file or a stream, as the script names it. */
export interface Content {
  readonly name: string;
  readonly data: Buffer;
}

/** What went wrong, or made a `!` hold, for a feature that may explain it. */
export type Clue =
  | { readonly kind: 'unknown-command' }
  | { readonly kind: 'unknown-condition'; readonly name: string }
  | { readonly kind: 'not-started'; readonly program: string; readonly reason: string }
  | {
      readonly kind: 'no-match';
      readonly source: string;
      readonly pattern: Pattern;
      readonly text: Content;
    }
  | {
      readonly kind: 'difference';
      readonly actual: Content;
      readonly expected: Content;
      readonly isExpanded: boolean;
    };

/** The line that is running. Set-up and each deferred action count as one too. */
export interface Line {
  readonly number: number;
  /** From the prefix: none, `!` or `?`. */
  expects: Expectation;
  /** The variables that it expanded although they were not set. */
  readonly unset: Set<string>;
  parsed?: ParsedLine;
  startedJob?: true;
  clue?: Clue;
  /** The line whose command runs this one, through `ts.run`. */
  readonly caller?: Line;
  /** Settles once the lines that its command has asked for so far have run. */
  innerLines?: Promise<unknown>;
}

/** The line, and those that it was run from. */
export const withCallers = (line: Line): Line[] =>
  line.caller ? [line, ...withCallers(line.caller)] : [line];

/** After `!` or `?`, on this line or on one that runs it, a difference is no fault. */
export const mustSucceed = (line: Line): boolean =>
  withCallers(line).every(({ expects }) => expects === 'success');
