// The watcher starts a process for each round, so that nothing of an earlier one is left: no
// config, no module that it imported, no warm worker. These are the messages between the two.
import type fs from 'node:fs';
import type { Params } from '../../suite/params';

/** Set for a round's process. */
export const ROUND_VARIABLE = 'TESTSCRIPT_WATCH_ROUND';

/** A test, by its absolute path and its name. */
export type TestId = readonly [file: string, name: string];

/** To the round. It runs `failed` first, and then the tests in `files`. */
export interface Plan {
  readonly files: readonly string[] | 'all';
  readonly failed: readonly TestId[];
  /** Whether the failed tests run even if they are not in `files`. */
  readonly withFailed: boolean;
  readonly update: boolean;
}

/** What a round depends on. */
export interface Inputs {
  /** As the params of these names, which select the scripts. */
  readonly dir?: string;
  readonly files?: readonly string[];
  readonly dialect?: Params['dialect'];
  /** Programs, loaders and the config. */
  readonly entries: readonly string[];
  /** Files and folders. */
  readonly fixtures: readonly string[];
  /** Where the run itself writes. */
  readonly outputs: readonly string[];
}

export type RoundReport =
  | { readonly kind: 'inputs'; readonly inputs: Inputs }
  | {
      readonly kind: 'found';
      readonly tests: readonly TestId[];
      readonly fixtures: readonly string[];
    }
  | {
      readonly kind: 'ended';
      readonly test: TestId;
      readonly failed: boolean;
      /** The stamp of the file, if the round has just updated it. */
      readonly updatedTo?: string;
    };

/** Differs after any write to a file, and after another has been renamed over it. */
export const stampOf = (stats: fs.Stats): string =>
  `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
