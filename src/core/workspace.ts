import type { Launcher } from './process/launcher';
import type { ProgramShelf } from './process/shim-dir';

/** Where the scripts of a run work, and what starts their processes. */
export interface Workspace {
  readonly shelf: ProgramShelf | undefined;
  readonly launcher: Launcher;
  /** A directory with only an empty temporary folder in it, and no links in its path. */
  makeWorkDir(scriptName: string): string;
  removeWorkDir(dir: string, mayBeInUse: boolean): Promise<void>;
}
