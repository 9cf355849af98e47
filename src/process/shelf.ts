import fs from 'node:fs';
import path from 'node:path';
import { type CommandLine, commandLine, envFileOf, type Program } from './programs';

/** The files, by name, through which other programs start a program under test. */
function shims(name: string, command: CommandLine): Map<string, string> {
  if (process.platform === 'win32') {
    const { windowsShims } = require('./windows/shims') as typeof import('./windows/shims');
    return windowsShims(name, command);
  }
  const { quote } = require('shell-quote') as typeof import('shell-quote');
  return new Map([[name, `#!/bin/sh\nexec ${quote([...command])} "$@"\n`]]);
}

/** A folder for the script's PATH with a small launcher per program, so others can start it. */
export class ProgramShelf {
  /** Where launchers ask for a waiting process. Undefined if none of them does. */
  switchboardDir: string | undefined;
  readonly #byShim = new Map<string, Program>();

  constructor(
    readonly dir: string,
    programs: Iterable<Program>,
  ) {
    if (dir.includes(path.delimiter)) {
      throw new Error(
        `the temporary folder ${dir} cannot go on PATH: it has a "${path.delimiter}"`,
      );
    }
    fs.mkdirSync(dir);
    for (const program of programs) {
      const command = commandLine(program, path.join(dir, program.name));
      if (program.loaderEnv) {
        const lines = Object.entries(program.loaderEnv).map(([key, it]) => `${key}=\`${it}\`\n`);
        fs.writeFileSync(envFileOf(path.join(dir, program.name)), lines.join(''));
      }
      for (const [name, text] of shims(program.name, command)) {
        fs.writeFileSync(path.join(dir, name), text, { mode: 0o755 });
        this.#byShim.set(path.join(dir, name), program);
      }
    }
  }

  programAt(file: string): Program | undefined {
    return this.#byShim.get(file);
  }
}
