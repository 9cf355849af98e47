import fs from 'node:fs';
import path from 'node:path';
import { shellQuote } from '../../util/shell-quote';
import { type CommandLine, commandLine, envFileOf, type Program } from './programs';

/** The files, by name, through which other programs start a program under test. */
function shims(name: string, command: CommandLine, shimServerDir?: string): Map<string, string> {
  if (process.platform === 'win32') {
    const { windowsShims } = require('./windows/shims') as typeof import('./windows/shims');
    return windowsShims(name, command);
  }
  const warm =
    shimServerDir &&
    (require('../../features/warm/shim/script') as typeof import('../../features/warm/shim/script'));
  const first = warm ? warm.askForWorker(shellQuote(shimServerDir)) : '';
  return new Map([[name, `#!/bin/sh\n${first}exec ${shellQuote(...command)} "$@"\n`]]);
}

/** A folder for the script's PATH with a small launcher per program, so others can start it. */
export class ProgramShelf {
  /** Where launchers ask for a waiting process. Undefined if none of them does. */
  readonly shimServerDir: string | undefined;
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
      // Launchers find their way to a worker through /proc.
      const asks = program.warm === 'reload' && process.platform === 'linux' && command.length > 1;
      if (asks) this.shimServerDir = `${dir}.calls`;
      for (const [name, text] of shims(
        program.name,
        command,
        asks ? this.shimServerDir : undefined,
      )) {
        fs.writeFileSync(path.join(dir, name), text, { mode: 0o755 });
        this.#byShim.set(path.join(dir, name), program);
      }
    }
  }

  programAt(file: string): Program | undefined {
    return this.#byShim.get(file);
  }
}
