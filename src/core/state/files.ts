import fs from 'node:fs';
import path from 'node:path';
import { errorCode } from '../../util/errors';
import {
  makeDirs,
  readFile,
  readFileOrPipe,
  stat,
  writeFile,
  writeFileOrPipe,
} from '../../util/files';
import { compareBytes, goQuote } from '../../util/go-strings';
import { isWithin, landingPlace, withNullDevice } from '../../util/paths';
import { Fault, Mismatch } from '../errors';
import type { Hooks } from '../hooks';
import { expand } from '../language/lexer';
import type { Steps } from '../steps/steps';
import type { ArchiveFile } from '../txtar/archive';
import type { Streams } from './streams';
import type { Variables } from './variables';

interface ScriptParts {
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

  constructor(private readonly script: ScriptParts) {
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

interface UnpackParts {
  readonly files: WorkFiles;
  readonly variables: Variables;
  readonly settings: { readonly requireSortedNames: boolean; readonly requireUniqueNames: boolean };
}

/** Writes files into `$WORK` and returns their paths. Names may use the initial variables. */
export function unpackFiles(script: UnpackParts, files: readonly ArchiveFile[]): string[] {
  const { variables, settings } = script;
  const { workDir } = script.files;
  if (settings.requireSortedNames) requireSorted(files.map(({ name }) => name));
  const dirs = new Set([workDir]);
  const written = new Set<string>();
  return files.map(({ name, data }) => {
    const target = path.resolve(workDir, expand(name, variables.getenv));
    const dir = path.dirname(target);
    // Only copied fixtures can have put links in the way.
    const mayHaveLinks = script.files.hasFixtures;
    if (!isWithin(workDir, target) || (mayHaveLinks && !isWithin(workDir, landingPlace(dir)))) {
      throw new Fault(`file name ${goQuote(name)} is outside the work directory`);
    }
    if (!dirs.has(dir)) makeDirs(dir);
    dirs.add(dir);
    if (mayHaveLinks && !written.has(target)) removeFixture(target);
    written.add(target);
    try {
      writeFile(target, data, { exclusive: settings.requireUniqueNames });
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw error;
      throw new Fault(`${name} would overwrite ${target} (because RequireUniqueNames is enabled)`);
    }
    return target;
  });
}

/** Makes way for an archive's file, where the fixture is a link or read-only too. */
function removeFixture(file: string): void {
  if (fs.lstatSync(file, { throwIfNoEntry: false })?.isDirectory() === false) fs.unlinkSync(file);
}

function requireSorted(names: readonly string[]): void {
  for (const [index, name] of names.entries()) {
    const previous = names[index - 1];
    if (previous !== undefined && compareBytes(previous, name) > 0) {
      throw new Fault(
        `file names are not sorted: ${name} must come before ${previous} (because requireSortedNames is enabled)`,
      );
    }
  }
}

/** Copies a folder's contents, or a file, to a place in `$WORK`. Links are copied as links. */
export function copyFixtures(files: WorkFiles, from: string, to: string = files.workDir): void {
  // Slow to load, and most suites have no fixtures folder.
  const { copySync } = require('fs-extra') as typeof import('fs-extra');
  files.hasFixtures = true;
  copySync(fs.realpathSync(from), to);
  // The copy takes the folder's mode, and a checkout may be read-only.
  fs.chmodSync(files.workDir, fs.statSync(files.workDir).mode | 0o700);
}
