import path from 'node:path';
import type { GoldenFiles } from '../../features/update/golden-files';
import type { Sections } from '../../features/update/sections';
import { readFile, readFileOrPipe, stat, writeFileOrPipe } from '../../util/files';
import { withNullDevice } from '../../util/null-device';
import { Mismatch } from '../errors';

export interface WorkFilesParts {
  readonly workDir: string;
  /** The content of `stdout`, `stderr` or `ttyout`; undefined for any other name. */
  stream(name: string): Buffer | undefined;
  /** Ends a wait for the other end of a named pipe. */
  signal(): AbortSignal;
}

/** Files as a script names them: from its current directory. */
export class WorkFiles {
  readonly workDir: string;
  cwd: string;
  /** Something was copied in, so there may be links. */
  hasFixtures = false;
  /** Present while updating. */
  golden: GoldenFiles | undefined;
  /** The script's archive, if it has one. Worked out on first use. */
  sections: (() => Sections) | undefined;

  constructor(private readonly parts: WorkFilesParts) {
    this.workDir = parts.workDir;
    this.cwd = parts.workDir;
  }

  mkAbs(file: string): string {
    return withNullDevice(path.isAbsolute(file) ? file : path.resolve(this.cwd, file));
  }

  chdir(dir: string): void {
    const target = this.mkAbs(dir);
    if (!stat(target).isDirectory()) throw new Mismatch(`${target} is not a directory`);
    this.cwd = target;
  }

  /** Reads a stream or a file without waiting. */
  readNow(name: string): Buffer {
    this.golden?.noteRead(this.mkAbs(name));
    return this.parts.stream(name) ?? readFile(this.mkAbs(name));
  }

  /** Reads a file, never a stream, and can wait for the writer of a named pipe. */
  load(file: string): Promise<Buffer> {
    this.golden?.noteRead(this.mkAbs(file));
    return readFileOrPipe(this.mkAbs(file), this.parts.signal);
  }

  async loadStreamOrFile(name: string): Promise<Buffer> {
    return this.parts.stream(name) ?? this.load(name);
  }

  /** Writes a file, and can wait for the reader of a named pipe. */
  store(file: string, data: Buffer, mode = 0o666): Promise<void> {
    return writeFileOrPipe(this.mkAbs(file), data, mode, this.parts.signal);
  }
}
