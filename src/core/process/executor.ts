// What a script asks of the launcher.

import type { Size } from '../../features/terminal/size';
import type { WarmTally } from '../../features/warm/tally';
import type { ProcessGroup } from './group';
import type { Program } from './programs';
import type { ProgramShelf } from './shim-dir';

/** Which standard streams go to a new controlling terminal. */
export type TerminalUse = 'controlling' | 'stdin' | 'all';

export interface Launch {
  readonly file: string;
  /** The program under test that `file` is the shim of. */
  readonly program?: Program;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: Readonly<Record<string, string>>;
  readonly stdin: Buffer;
  readonly terminal?: TerminalUse;
  readonly terminalSize?: Size;
  /** A warm program may be called in a waiting process. */
  readonly mayBeWarm?: boolean;
  /** Absent if neither this process nor those that it starts may reach a waiting one. */
  readonly warmth?: Warmth;
}

/** What the warm calls of one script need. */
export interface Warmth {
  readonly shelf: Pick<ProgramShelf, 'programAt' | 'shimServerDir'>;
  readonly tally: WarmTally;
}

/** The script for which a process is started. */
export interface Owner {
  /** Makes the owner responsible for ending a group. */
  adopt(group: ProcessGroup): void;
}
