import fs from 'node:fs';
import path from 'node:path';
import { shellQuote } from '../../util/shell-quote';
import { type CommandLine, commandLine, envFileOf, type Program } from './programs';

/** Lines of shell that a program's shim runs first. `dir` is the shim's folder. */
export type ShimPrelude = (program: Program, dir: string) => string;

/** The files, by name, through which other programs start a program under test. */
function shimFiles(name: string, command: CommandLine, prelude: string): Map<string, string> {
  if (process.platform === 'win32') {
    const { windowsShims } = require('./windows/shims') as typeof import('./windows/shims');
    return windowsShims(name, command);
  }
  return new Map([[name, `#!/bin/sh\n${prelude}exec ${shellQuote(...command)} "$@"\n`]]);
}

/** A folder for the scripts' PATH, with a shim for each program under test. */
export class ShimDir {
  readonly #byShim = new Map<string, Program>();

  constructor(
    readonly dir: string,
    readonly programs: readonly Program[],
    prelude?: ShimPrelude,
  ) {
    if (dir.includes(path.delimiter)) {
      throw new Error(
        `the temporary folder ${dir} cannot go on PATH: it has a "${path.delimiter}"`,
      );
    }
    fs.mkdirSync(dir);
    for (const program of programs) {
      const shim = path.join(dir, program.name);
      if (program.loaderEnv) {
        const lines = Object.entries(program.loaderEnv).map(([key, it]) => `${key}=\`${it}\`\n`);
        fs.writeFileSync(envFileOf(shim), lines.join(''));
      }
      const command = commandLine(program, shim);
      for (const [name, text] of shimFiles(program.name, command, prelude?.(program, dir) ?? '')) {
        fs.writeFileSync(path.join(dir, name), text, { mode: 0o755 });
        this.#byShim.set(path.join(dir, name), program);
      }
    }
  }

  programAt(file: string): Program | undefined {
    return this.#byShim.get(file);
  }
}
