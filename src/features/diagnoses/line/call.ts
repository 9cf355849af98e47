// What the rules about one line look at. A run knows all of it; `-check` knows less.
import type { Statement, Word } from '../../../core/language/lexer';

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

export interface Call extends Pick<Statement, 'expects' | 'name' | 'args'> {
  readonly number: number;
  readonly text: string;
  /** `exec` and the programs under test are of the kind `program`. */
  readonly kind: 'built-in' | 'program' | 'project' | 'unknown';
  /** The variables that it expanded although they were not set. */
  readonly unset: ReadonlySet<string>;
  readonly around: Surroundings;
}

const PATTERN_FROM_END = new Map([
  ['stdout', 1],
  ['stderr', 1],
  ['ttyout', 1],
  ['grep', 2],
]);

/** The argument that a built-in takes as a pattern. */
export function patternOf({
  kind,
  name,
  args,
}: Pick<Call, 'kind' | 'name' | 'args'>): Word | undefined {
  if (kind !== 'built-in') return undefined;
  if (name === 'waitmatch') return args[args[0]?.value === '-screen' ? 2 : 1];
  const fromEnd = PATTERN_FROM_END.get(name);
  return fromEnd === undefined ? undefined : args.at(-fromEnd);
}

const TAKE_PATHS = new Set(
  'cat cd chmod cmp cmpenv cmpmatch cmptree cp exists mkdir mv rm stdin symlink trimnl unix2dos unquote'.split(
    ' ',
  ),
);

/** The arguments that a built-in takes as paths. */
export function pathsOf({ kind, name, args }: Call): readonly Word[] {
  if (kind !== 'built-in') return [];
  if (name === 'grep' || name === 'replace') return args.slice(-1);
  return TAKE_PATHS.has(name) ? args : [];
}
