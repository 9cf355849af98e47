// Comparisons with stored output. The core can only fail at a mismatch; a feature adds updates.

import { Mismatch } from './errors';
import type { WorkFiles } from './state/files';
import { quoteLines, unquote } from './txtar/markers';

/** One comparison of what a program gave with what the test has stored. */
export interface GoldenCheck {
  /** If the two differ, logs how and throws. */
  verify(): unknown;
  /** Whether an update could store what the program gave. */
  canStore(): boolean;
  store(): unknown;
}

/** What a run does with every comparison, in any file format. */
export type MismatchAction = (check: GoldenCheck) => unknown;

export const failOnMismatch: MismatchAction = (check) => check.verify();

/** A change that a script makes to a golden file, which an update must undo before storing. */
export interface Rewrite {
  apply(data: Buffer): Buffer;
  undo(data: Buffer): Buffer;
}

export const UNQUOTE: Rewrite = { apply: unquote, undo: quoteLines };

export interface FileComparison {
  readonly want: string;
  readonly actual: Buffer;
  /** Undefined if an update is about to make the file. */
  readonly stored: Buffer | undefined;
  readonly matches: boolean;
  /** The variables in `stored` were expanded. */
  readonly expands: boolean;
}

/** The golden files of a script. `got` and `want` are a comparison's operands. */
export interface Goldens {
  /** The content of `want`. Undefined if an update is about to make the file. */
  read(got: string, want: string): Promise<Buffer | undefined>;
  rewrite(file: string, rewrite: Rewrite): Promise<void>;
  /** What to throw at a difference. */
  mismatch(got: string, want: string, message: string): Mismatch;
  canStore(want: string): boolean;
  store(comparison: FileComparison): void;
  /** `ts.updateGolden`. */
  offer(got: string, want: string, content: Buffer, expands: boolean): boolean;
  /** The function that writes what was stored into the script's file, if that changes it. */
  pendingUpdate(): (() => void) | undefined;
}

/** Golden files that are only files. */
export const plainGoldens = (files: WorkFiles): Goldens => ({
  read: (_got, want) => files.load(want),
  rewrite: async (file, { apply }) => files.store(file, apply(await files.load(file))),
  mismatch: (_got, _want, message) => new Mismatch(message),
  canStore: () => false,
  store() {},
  offer: () => false,
  pendingUpdate: () => undefined,
});
