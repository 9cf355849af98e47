import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { errorCode } from '../util/errors';
import { makeDirs } from '../util/files';
import { OsError, osCall } from '../util/os-error';
import { landingPlace } from '../util/paths';
import { removeTreeBeforeExit } from '../util/remove-tree';
import { findProgram } from './process/executable';
import type { Executor } from './process/executor';
import type { LocalExecutor } from './process/local';
import type { Program } from './process/programs';
import { ShimDir, type ShimPrelude } from './process/shim-dir';
import { TEMP_FOLDER } from './state/variables';

export interface WorkspaceOptions {
  readonly programs: readonly Program[];
  readonly shimPrelude?: ShimPrelude;
  /** Work directories outlast the run. */
  readonly keepsWork?: boolean;
  readonly workdirRoot?: string;
}

/** A script's name as a part of a file name that every platform takes, and PATH too. */
function folderName(scriptName: string): string {
  const safe = scriptName.replace(/[<>:;"/\\|?*\p{Cc}]|[. ]$/gu, '_');
  return `script-${Buffer.byteLength(safe) > 200 ? [...safe].slice(0, 50).join('') : safe}`;
}

/** A socket's path has 104 bytes, of which the script's folder and the socket's own name need most. */
const LONGEST_TEMP_FOLDER = 32;

/** The folder that macOS gives each user is too long for a socket to fit in a script's `$TMPDIR`. */
function systemTempFolder(): string {
  const usual = os.tmpdir();
  if (process.platform !== 'darwin' || landingPlace(usual).length <= LONGEST_TEMP_FOLDER)
    return usual;
  try {
    fs.accessSync('/tmp', fs.constants.W_OK);
    return '/tmp';
  } catch {
    return usual;
  }
}

const randomDigit = (): number => Math.floor(Math.random() * 10);

/**
 * Its name varies only in digits, as in Go: with the letters of `mkdtemp`, `! stdout OK` could fail
 * by chance. The name need not be secret, since `mkdir` fails on anything that is already there.
 */
function makeTempDir(prefix = path.resolve(systemTempFolder(), 'testscript-')): string {
  for (let dir = prefix + Array.from({ length: 6 }, randomDigit).join(''); ; dir += randomDigit()) {
    try {
      fs.mkdirSync(dir, 0o700);
      // Resolved, or a program that prints its directory would not print $WORK.
      return fs.realpathSync.native(dir);
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw new OsError('mkdir', `${prefix}*`, error);
    }
  }
}

/** The temporary folder in which the scripts of a run work, and what starts their processes. */
export class Workspace {
  readonly tempDir = makeTempDir();
  readonly shims: ShimDir | undefined;
  readonly executor: Executor = {
    find: findProgram,
    start: (launch, outputs) => this.local.start(launch, outputs),
    isShared: () => false,
  };
  #workRoot: string | undefined;
  #nest: string | undefined;
  #local: LocalExecutor | undefined;

  constructor(private readonly options: WorkspaceOptions) {
    const { programs, shimPrelude } = options;
    try {
      if (programs.length > 0)
        this.shims = new ShimDir(path.join(this.tempDir, 'bin'), programs, shimPrelude);
    } catch (error) {
      this.removeNow();
      throw error;
    }
  }

  /** Loaded on first use: scripts that start no process should not pay for child_process. */
  get local(): LocalExecutor {
    if (this.#local) return this.#local;
    const { LocalExecutor } = require('./process/local') as typeof import('./process/local');
    this.#local = new LocalExecutor(this.tempDir);
    return this.#local;
  }

  /** A directory with only an empty temporary folder in it, and no links in its path. */
  makeWorkDir(scriptName: string, isNested = false): string {
    this.#workRoot ??= this.#makeWorkRoot();
    if (isNested) this.#nest ??= makeTempDir(this.#workRoot + path.sep);
    const base = path.join((isNested && this.#nest) || this.#workRoot, folderName(scriptName));
    // What an earlier run left is neither a script's to see nor ours to remove.
    for (let attempt = 1; ; attempt++) {
      const dir = attempt === 1 ? base : `${base}-${attempt}`;
      try {
        fs.mkdirSync(dir);
      } catch (error) {
        if (errorCode(error) === 'EEXIST') continue;
        throw new OsError('mkdir', dir, error);
      }
      const tempFolder = path.join(dir, TEMP_FOLDER);
      osCall('mkdir', tempFolder, () => fs.mkdirSync(tempFolder));
      return dir;
    }
  }

  async close(): Promise<void> {
    this.#local?.close();
    this.removeNow();
    await this.#local?.watchdog?.dismiss();
  }

  removeNow(): void {
    try {
      removeTreeBeforeExit(this.tempDir);
      if (this.#nest) removeTreeBeforeExit(this.#nest);
    } catch {
      // The script whose directory is stuck has already warned about it.
    }
  }

  #makeWorkRoot(): string {
    const { workdirRoot, keepsWork } = this.options;
    if (workdirRoot === undefined) return keepsWork ? makeTempDir() : this.tempDir;
    makeDirs(workdirRoot);
    return fs.realpathSync.native(workdirRoot);
  }
}
