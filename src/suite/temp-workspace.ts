import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Launcher } from '../core/process/launcher';
import type { Program } from '../core/process/programs';
import { ProgramShelf } from '../core/process/shim-dir';
import type { Workspace } from '../core/workspace';
import { makeDirs } from '../util/files';
import { osCall } from '../util/os-error';
import { removeTreeBeforeExit } from '../util/remove-tree';
import { WorkDirs } from './work-dirs';

export interface WorkspaceOptions {
  readonly programs: readonly Program[];
  readonly concurrency: number;
  readonly keepsWork: boolean;
  readonly workdirRoot: string | undefined;
  /** Such as a project's hook, which may hold on to a work directory unseen. */
  readonly runsOutsideCode: boolean;
}

function makeTempDir(): string {
  const prefix = path.resolve(os.tmpdir(), 'testscript-');
  // Resolved, or a program that prints its directory would not print $WORK.
  return osCall('mkdir', `${prefix}*`, () => fs.realpathSync.native(fs.mkdtempSync(prefix)));
}

/** The temporary folder of a run, and the processes that serve it. */
export class TempWorkspace implements Workspace {
  readonly shelf: ProgramShelf | undefined;
  readonly #tempDir = makeTempDir();
  #workDirs: WorkDirs | undefined;
  #launcher: Launcher | undefined;

  constructor(private readonly options: WorkspaceOptions) {
    const { programs } = options;
    try {
      if (programs.length > 0)
        this.shelf = new ProgramShelf(path.join(this.#tempDir, 'bin'), programs);
    } catch (error) {
      this.removeNow();
      throw error;
    }
  }

  get launcher(): Launcher {
    // Loaded on first use: scripts that start no process should not pay for child_process.
    const { Launcher } =
      require('../core/process/launcher') as typeof import('../core/process/launcher');
    this.#launcher ??= new Launcher(this.#tempDir, this.options.concurrency);
    return this.#launcher;
  }

  makeWorkDir(scriptName: string): string {
    this.#workDirs ??= new WorkDirs(this.#makeWorkRoot());
    return this.#workDirs.make(scriptName);
  }

  async removeWorkDir(dir: string, mayBeInUse: boolean): Promise<void> {
    await this.#workDirs?.remove(dir, !mayBeInUse && !this.options.runsOutsideCode);
  }

  async close(): Promise<void> {
    await this.#launcher?.close();
    this.removeNow();
    await this.#launcher?.dismissWatchdog();
  }

  removeNow(): void {
    try {
      removeTreeBeforeExit(this.#tempDir);
    } catch {
      // The script whose directory is stuck has already warned about it.
    }
  }

  #makeWorkRoot(): string {
    const { workdirRoot, keepsWork } = this.options;
    if (workdirRoot === undefined) return keepsWork ? makeTempDir() : this.#tempDir;
    makeDirs(workdirRoot);
    return fs.realpathSync.native(workdirRoot);
  }
}
