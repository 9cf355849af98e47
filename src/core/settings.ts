import type { Env } from './api';
import type { Pattern } from './language/pattern';
import type { Registry } from './registry';
import type { Blame } from './steps/blame';
import type { Deadline } from './steps/time-limit';

/** What all scripts of a run have in common. */
export interface Settings {
  readonly registry: Registry;
  readonly compilePattern: (source: string) => Pattern;
  readonly blame: Blame;
  readonly setup: ((env: Env) => unknown) | undefined;
  readonly env: ReadonlyMap<string, string>;
  readonly patterns: ReadonlyMap<string, string>;
  readonly container: string | undefined;
  readonly fixtures: string | undefined;
  readonly redact: readonly string[];
  /** Milliseconds, or Infinity. */
  readonly timeout: number;
  readonly deadline: Deadline;
  readonly maxOutput: number;
  readonly updateScripts: boolean;
  readonly expand: boolean | 'all';
  readonly skipDefer: boolean;
  readonly testWork: boolean;
  readonly requireUniqueNames: boolean;
  readonly requireSortedNames: boolean;
  readonly continueOnError: boolean;
  readonly verbose: boolean;
  readonly short: boolean;
  readonly strict: boolean;
}
