import type { Finding } from '../features/diagnoses/rule';
import type { Script } from './script';

/** One test of a suite, in whatever file format. */
export interface TestCase {
  readonly name: string;
  /** The path as the user gave it, for messages. */
  readonly file: string;
  readonly absolutePath: string;
  /** About the params of the whole suite, which one test reports for all. */
  readonly warnings?: readonly string[];
  /** The same for what may well be meant, and so fails neither `strict` nor `-check`. */
  readonly notices?: readonly string[];
  /**
   * What it shares with the tests beside it, which then run in turn. The stage gets the work
   * directory, the `setup` hook and the processes, and is cleaned up after the last of them.
   */
  readonly stage?: TestCase;
  /** Stores the updates that were held back, once the run is over. */
  flush?(): void;
  /** Reads the test, anew for each attempt. What it throws fails the test at line 0. */
  open(): Scenario;
}

/** What can be known of a test without running it. */
export interface Outline {
  /** The format's own faults and warnings. */
  readonly findings: readonly Finding[];
  /** Its script, if it is one, and the line of the file on which that starts. */
  readonly script?: { readonly data: Buffer; readonly firstLine: number };
  /** The names of the variables that the format sets for the script. */
  readonly variables?: readonly string[];
}

/** What a file format does in a script's sandbox. The engine does all that formats share. */
export interface Scenario {
  /** The whole file as UTF-8, from which failures quote their lines. */
  readonly text: Buffer;
  /** The test's own limit in milliseconds, in place of the suite's. */
  readonly timeout?: number;
  /** For `-check`. It must start nothing and write nothing. */
  outline(): Outline;
  /** Puts the test's files in `$WORK`, before the `setup` hook. */
  unpack(script: Script): unknown;
  /** Runs each step through `script.steps.run`, for as long as `script.steps.proceeds`. */
  play(script: Script): Promise<void>;
  /** Stores the updates that `play` collected. Tells whether the file changed. */
  save(script: Script): boolean;
}
