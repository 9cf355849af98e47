import type { Launcher } from '../../process/launcher';
import type { ProgramShelf } from '../../process/shelf';

/** Where the scripts of a run work, and what starts their processes. */
export interface Workspace {
  readonly shelf: ProgramShelf | undefined;
  readonly launcher: Launcher;
  /** A new, empty directory with no links in its path. */
  makeWorkDir(scriptName: string): string;
}
