import fs from 'node:fs';
import path from 'node:path';
import {
  type CommandLine,
  commandLine,
  envFileOf,
  isNodeProgram,
  type Program,
} from '../../core/process/programs';
import type { ShimDir } from '../../core/process/shim-dir';
import { shellQuote } from '../../util/shell-quote';
import { projectFolders } from './mounts';

/** The programs under test as a container runs them: with the image's Node, and never warm. */
export class ContainerPrograms {
  readonly #programs: readonly Program[];
  readonly #commands = new Map<string, CommandLine>();

  constructor(shims: ShimDir | undefined) {
    this.#programs = shims?.programs ?? [];
    for (const program of this.#programs) {
      const shim = path.join(shims?.dir ?? '', program.name);
      this.#commands.set(shim, commandLine(program, shim));
    }
  }

  /** What they need of this machine's files, wherever they are installed. */
  get needs(): string[] {
    return this.#programs.flatMap((program) => {
      const { path: file, runner: [runner] = [] } = program;
      if (!isNodeProgram(program)) return [file];
      if (!fs.existsSync(file)) return [];
      const folders = projectFolders(path.dirname(fs.realpathSync.native(file)));
      return [file, ...folders, ...(runner ? [path.dirname(runner)] : [])];
    });
  }

  /** Fills a folder that the container sees in the place of this machine's shims. */
  writeShims(dir: string, node: string | undefined): void {
    for (const [shim, [file, ...args]] of this.#commands) {
      const command = shellQuote(file === process.execPath ? (node ?? 'node') : file, ...args);
      const text = `#!/bin/sh\nexec ${command} "$@"\n`;
      fs.writeFileSync(path.join(dir, path.basename(shim)), text, { mode: 0o755 });
      const variables = envFileOf(shim);
      if (fs.existsSync(variables))
        fs.copyFileSync(variables, path.join(dir, path.basename(variables)));
    }
  }

  /** The command line that a file stands for. */
  commandFor(file: string, node: string | undefined): CommandLine {
    const [first, ...args] = this.#commands.get(file) ?? [];
    if (first !== process.execPath) return [first ?? file, ...args];
    if (node !== undefined) return [node, ...args];
    throw new Error(`program "${path.basename(file)}" needs Node, and the image has none on PATH`);
  }
}
