import type { Size } from '../features/terminal/size';
import type { Bytes } from '../util/bytes';
import type { Tap } from './process/capture';
import type { Child } from './process/child';
import type { LogEntry } from './state/transcript';

export interface OutputSource {
  readonly stream: 'stdout' | 'stderr';
  /** What to call the background job that writes it. */
  readonly job?: string;
  /** Present if the output is drawn on a terminal. */
  readonly terminal?: Size;
  /** The log will not show it as it is. */
  readonly isUnlogged?: boolean;
}

/** Runs a command line with the directory and the variables that a page's shell has now. */
export type StartInShell = (command: string) => Promise<Child>;

/** Follows one script while it runs. What it hears still has its secrets in it. */
export interface Observer {
  /** The log has grown by an entry, whose text is `data` unless that was too long. */
  logged?(entry: LogEntry, data: Bytes): void;
  /** A program has started. */
  tap?(source: OutputSource): Tap | undefined;
  /** The script's commands run in a shell. */
  usesShell?(start: StartInShell): void;
  /** The script has failed. It waits for this, with its jobs still running. */
  failed?(): Promise<void>;
  /** The log is complete. */
  ended?(): void;
}
