import path from 'node:path';
import { candidates } from '../../../core/process/executable';
import type { Script } from '../../../core/script';
import { hostVariable } from '../../../util/host';

export interface ShellProgram {
  readonly kind: 'bash' | 'sh';
  readonly path: string;
}

export interface ShellSearch {
  /** The script's PATH, then this process's: a script may have left no shell on its own. */
  readonly searchPaths: readonly string[];
  readonly platform: NodeJS.Platform;
  readonly programFiles?: string;
  isProgram(file: string): boolean;
}

// Windows's own bash.exe starts WSL, which sees neither the script's variables nor its paths.
const WSL_LAUNCHER = /\\(?:System32|WindowsApps)\\bash\.exe$/i;

function* places(search: ShellSearch): Generator<ShellProgram> {
  const { platform, programFiles = 'C:\\Program Files' } = search;
  for (const searchPath of search.searchPaths) {
    const getenv = (name: string): string => (name === 'PATH' ? searchPath : '');
    for (const kind of ['bash', 'sh'] as const) {
      for (const file of candidates(kind, getenv, platform)) yield { kind, path: file };
    }
  }
  yield platform === 'win32'
    ? { kind: 'bash', path: path.win32.join(programFiles, 'Git', 'bin', 'bash.exe') }
    : { kind: 'sh', path: '/bin/sh' };
}

/** Bash where there is one, and else sh. */
export function findShell(search: ShellSearch): ShellProgram {
  for (const shell of places(search)) {
    if (!WSL_LAUNCHER.test(shell.path) && search.isProgram(shell.path)) return shell;
  }
  const advice = search.platform === 'win32' ? '; install Git for Windows, which has bash' : '';
  throw new Error(`found neither bash nor sh to run the commands in${advice}`);
}

export function shellFor({ variables, processes }: Script): ShellProgram {
  return findShell({
    searchPaths: [variables.getenv('PATH'), hostVariable('PATH') ?? ''],
    platform: process.platform,
    programFiles: hostVariable('ProgramFiles'),
    isProgram: (file) => path.isAbsolute(file) && processes.find(file) !== undefined,
  });
}
