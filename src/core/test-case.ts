import type { ScriptResult } from './api';
import type { Scenario } from './scenario';
import type { LogEntry } from './state/transcript';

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
  readonly series?: Series;
  /** Stores the updates that were held back, once the run is over. */
  flush?(): void;
  /** Reads the test, anew for each attempt. What it throws fails the test at line 0. */
  open(): Scenario;
}

/** Tests that build on each other, and so run in turn. */
export interface Series {
  /** Call before each test. Gives an outcome if the series has failed or skipped before that. */
  open(run: (test: TestCase) => Promise<Outcome>): Promise<Outcome | undefined>;
  /** Call after the last. Gives the outcome of the clean-up, if there was any to do. */
  close(): Promise<Outcome | undefined>;
}

/** A result, and what reporters need beyond it. */
export interface Outcome {
  readonly test: TestCase;
  readonly result: ScriptResult;
  /** The log by kind. `toBuffer` gives back any bytes in it that are not UTF-8. */
  readonly entries: readonly LogEntry[];
  /** By the line of a failure. */
  readonly excerpts: ReadonlyMap<number, Excerpt>;
  /** The script was cut short by a signal or an abort, and is not worth a retry. */
  readonly interrupted: boolean;
  /** An update would fix one of its failures. */
  readonly isStale?: boolean;
}

/** The lines around a failure. */
export interface Excerpt {
  readonly firstLine: number;
  readonly lines: readonly string[];
  /** Something in them was redacted, so nothing else should quote the file there. */
  readonly isRedacted: boolean;
}
