import type { Finding } from '../features/diagnoses/rule';
import type { Script } from './script';

/** What can be known of a test without running it. */
export interface Outline {
  /** The format's own faults and warnings. */
  readonly findings: readonly Finding[];
  /** Its script, if it is one, and the line of the file on which that starts. */
  readonly script?: { readonly data: Buffer; readonly firstLine: number };
  /** The names of the variables that the format sets for the script. */
  readonly variables?: readonly string[];
}

/** What a file format does with a script. The core does all that formats share. */
export interface Scenario {
  /** The whole file as UTF-8, from which failures quote their lines. */
  readonly text: Buffer;
  /** The test's own limit in milliseconds, in place of the suite's. */
  readonly timeout?: number;
  /** In place of a new work directory. It is not removed. */
  readonly workDir?: string;
  /** In place of all the usual set-up, of which `unpack` is one step. */
  setUp?(script: Script, scenario: Scenario): unknown;
  /** For `-check`. It must start nothing and write nothing. */
  outline(): Outline;
  /** Puts the test's files in `$WORK`, before the `setup` hook. */
  unpack(script: Script): unknown;
  /** Runs each step through `script.steps.run`, for as long as `script.steps.proceeds`. */
  play(script: Script): Promise<void>;
  /** If `play` has collected changes to the test's file, the function that stores them. */
  pendingUpdate?(script: Script): (() => void) | undefined;
}
