// How a script finds and starts programs. The local executor is the base, and features wrap it.

import type { Duplex } from 'node:stream';
import type { Capture } from './capture';
import type { SearchContext } from './executable';
import type { Exit } from './exit';
import type { ProcessGroup } from './group';
import type { Program } from './programs';

export interface Executor {
  /** The path of a program on the script's PATH. */
  find(program: string, context: SearchContext): string | undefined;
  start(launch: Launch, outputs: Outputs): Promise<Running>;
  /** Whether a process serves other scripts too, and so must outlive this one. */
  isShared(pid: number): boolean;
}

export interface Launch {
  readonly file: string;
  /** The program under test, if `file` is its shim. */
  readonly program?: Program;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: Readonly<Record<string, string>>;
  readonly stdin: Buffer;
  /** In place of `stdin`: input that comes while the program runs. */
  readonly feed?: Duplex;
  readonly terminal?: TerminalUse;
  readonly terminalSize?: TerminalSize;
  /** It is an `exec`, for which the line waits. */
  readonly isForeground?: boolean;
  readonly owner: Owner;
}

/** Which standard streams go to a new controlling terminal. */
export type TerminalUse = 'controlling' | 'stdin' | 'all';

export interface TerminalSize {
  readonly columns: number;
  readonly rows: number;
}

export const DEFAULT_TERMINAL_SIZE: TerminalSize = { columns: 80, rows: 24 };

/** The script for which a process is started. */
export interface Owner {
  readonly workDir: string;
  /** Makes the owner responsible for ending a group. */
  adopt(group: ProcessGroup): void;
}

export interface Outputs {
  readonly stdout: Capture;
  readonly stderr: Capture;
  readonly terminal: Capture;
}

/** A program that has started, and the connection to its streams. */
export interface Running {
  readonly pid: number;
  readonly exited: Promise<Exit>;
  /** Resolves once nothing holds its output open. */
  readonly drained: Promise<unknown>;
  signal(signal: NodeJS.Signals): void;
  signalGroup(signal: NodeJS.Signals): void;
  /** Stops reading its output. */
  disconnect(): void;
  /** Types on its terminal, if it has one. */
  type?(data: Buffer): void;
  /** Once it has ended: a failure of the executor, which the program's status would hide. */
  fault?(): string | undefined;
  /** Present if all three streams are on a terminal. */
  readonly window?: { endInput(): void };
}
