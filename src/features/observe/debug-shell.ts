import { spawn } from 'node:child_process';
import type { StartInShell } from '../../core/hooks';
import type { Script } from '../../core/script';
import { clearTimeout, setTimeout, settlesWithin } from '../../util/clock';
import { tryStat } from '../../util/files';
import { OsError } from '../../util/os-error';
import { shellQuote } from '../../util/shell-quote';

/** What a shell needs to know of the terminal, and scripts lack. */
const OF_THE_TERMINAL = ['TERM', 'COLORTERM', 'TERMINFO'];
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const HANG_UP_MS = 1000;

export function userShell(env = process.env, platform = process.platform): string {
  return platform === 'win32' ? env.COMSPEC || 'cmd.exe' : env.SHELL || '/bin/sh';
}

/** Runs a shell on this process's own streams, until it exits or this process is told to. */
export function runShell(shell: string, cwd: string, variables: NodeJS.ProcessEnv): Promise<void> {
  const terminal = OF_THE_TERMINAL.map((name) => [name, process.env[name]]);
  const env = { ...Object.fromEntries(terminal), ...variables };
  return new Promise((resolve, reject) => {
    // Not a blocking call: the script's jobs would stall once their output went unread.
    const child = spawn(shell, [], { cwd, env, stdio: 'inherit' });
    let timer: NodeJS.Timeout | undefined;
    const hangUp = (): void => {
      child.kill('SIGHUP');
      timer ??= setTimeout(() => child.kill('SIGKILL'), HANG_UP_MS);
    };
    const leave = (): void => {
      clearTimeout(timer);
      for (const signal of SIGNALS) process.off(signal, hangUp);
    };
    for (const signal of SIGNALS) process.on(signal, hangUp);
    child.on('exit', () => resolve(leave()));
    child.on('error', (error) => {
      leave();
      reject(new OsError('fork/exec', shell, error));
    });
  });
}

/** Where a script stands. */
export interface ShellState {
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
}

const PATIENCE_MS = 10_000;
const PRINT_STATE = 'JSON.stringify({ cwd: process.cwd(), env: process.env })';

/** A page's shell keeps its own directory and variables. If it cannot tell them, the script's do. */
export async function shellStateOf(
  { files, variables, workDir }: Pick<Script, 'files' | 'variables' | 'workDir'>,
  startInShell: StartInShell | undefined,
): Promise<ShellState> {
  const cwd = tryStat(files.cwd)?.isDirectory() ? files.cwd : workDir;
  const own = { cwd, env: variables.forProcess(cwd) };
  return (startInShell && (await ask(startInShell).catch(() => undefined))) ?? own;
}

async function ask(startInShell: StartInShell): Promise<ShellState> {
  // The page's options for Node could make it print more, or wait for a debugger.
  const node = shellQuote(process.execPath, '-p', PRINT_STATE);
  const child = await startInShell(`printf '%s\\0' "\${NODE_OPTIONS-}"; NODE_OPTIONS= ${node}`);
  await settlesWithin(child.finish(), PATIENCE_MS);
  const [options, json = ''] = child.stdout.bytes().toString().split('\0');
  const { cwd, env }: ShellState = JSON.parse(json);
  return { cwd, env: { ...env, NODE_OPTIONS: options || undefined } };
}
