import path from 'node:path';
import { readFile, readFileOrPipe, stat, writeFileOrPipe } from '../../util/files';
import { withNullDevice } from '../../util/null-device';
import { Mismatch } from '../errors';
import type { Hooks } from '../hooks';
import type { Steps } from '../steps/steps';
import type { Streams } from './streams';

interface Parts {
  readonly workDir: string;
  readonly streams: Streams;
  readonly steps: Steps;
  readonly hooks: Hooks;
}

/** Files as a script names them: from its current directory. */
export class WorkFiles {
  readonly workDir: string;
  cwd: string;
  /** Something was copied in, so there may be links. */
  hasFixtures = false;

  constructor(private readonly script: Parts) {
    this.workDir = script.workDir;
    this.cwd = script.workDir;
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
    this.script.hooks.emit('read', this.mkAbs(name));
    return this.script.streams.named(name) ?? readFile(this.mkAbs(name));
  }

  /** Reads a file, never a stream, and can wait for the writer of a named pipe. */
  load(file: string): Promise<Buffer> {
    this.script.hooks.emit('read', this.mkAbs(file));
    return readFileOrPipe(this.mkAbs(file), () => this.script.steps.signal);
  }

  async loadStreamOrFile(name: string): Promise<Buffer> {
    return this.script.streams.named(name) ?? this.load(name);
  }

  /** Writes a file, and can wait for the reader of a named pipe. */
  store(file: string, data: Buffer, mode = 0o666): Promise<void> {
    return writeFileOrPipe(this.mkAbs(file), data, mode, () => this.script.steps.signal);
  }
}
