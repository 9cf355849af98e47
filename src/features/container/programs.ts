import fs from 'node:fs';
import path from 'node:path';
import {
  type CommandLine,
  commandLine,
  envFileOf,
  type Program,
  RUNNER,
} from '../../core/process/programs';
import type { ShimDir } from '../../core/process/shim-dir';
import { shellQuote } from '../../util/shell-quote';
import { projectFolders } from './mounts';

/** The programs under test as a container runs them: with the image's Node, and never warm. */
export class ContainerPrograms {
  readonly #commands = new Map<string, CommandLine>();

  constructor(shims: ShimDir | undefined) {
    for (const name of shims ? fs.readdirSync(shims.dir) : []) {
      const shim = path.join(shims?.dir ?? '', name);
      const program = shims?.programAt(shim);
      if (program) this.#commands.set(shim, coldCommand(program, shim));
    }
  }

  /** What they need of this machine's files, wherever they are installed. */
  get needs(): string[] {
    return [...this.#commands.values()].flatMap(([file, ...args]) => {
      if (file !== process.execPath) return [file];
      const script = args.at(-1) as string;
      if (!fs.existsSync(script)) return [];
      const folders = projectFolders(path.dirname(fs.realpathSync.native(script)));
      return [script, ...folders, ...(args.includes(RUNNER) ? [path.dirname(RUNNER)] : [])];
    });
  }

  /** Fills a folder that the container sees in the place of the shims' own. */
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

function coldCommand(program: Program, shim: string): CommandLine {
  return commandLine({ ...program, warm: program.warm === true }, shim);
}
