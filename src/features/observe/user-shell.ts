import { spawn } from 'node:child_process';
import { clearTimeout, setTimeout } from '../../util/clock';
import { OsError } from '../../util/os-error';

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
