// What the rules about one line look at. A run knows all of it; `-check` knows less.

import type { Word } from '../../../core/language/lexer';
import type { ParsedLine } from '../../../core/line';
import { quoteMeta } from '../../../util/go-strings';

/** The script's state. A question that cannot be answered yet gets `undefined`, or nothing. */
export interface Surroundings {
  getenv(name: string): string | undefined;
  /** Whether some line of the script gives the variable a value, perhaps under a condition. */
  isAssigned(name: string): boolean;
  mkAbs(file: string): string;
  stream(name: string): Buffer | undefined;
  contentOf(file: string): Buffer | undefined;
  /** The absolute paths of the files and folders in `$WORK`. */
  paths(): readonly string[];
}

export interface ExaminedLine extends ParsedLine {
  /** The variables that it expanded although they were not set. */
  readonly unset: ReadonlySet<string>;
  readonly around: Surroundings;
}

export const assigns = (script: string, name: string): boolean =>
  new RegExp(`[\\s']${quoteMeta(name)}=`).test(script);

/** The argument that the command looks for: a pattern, or with `-F` plain text. */
export function soughtOf({ facts, args }: ParsedLine): Word | undefined {
  return facts.pattern && args.at(facts.pattern(args.map(({ value }) => value)));
}

/** The same, if it is a pattern. */
export function patternOf(line: ParsedLine): Word | undefined {
  return line.facts.takesText?.(line.args.map(({ value }) => value)) ? undefined : soughtOf(line);
}

/** The arguments that the command takes as paths. */
export function pathsOf({ facts, args }: ParsedLine): readonly Word[] {
  if (facts.paths === 'last') return args.slice(-1);
  return facts.paths ? args : [];
}
