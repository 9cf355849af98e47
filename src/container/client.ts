import { spawn } from 'node:child_process';
import { trySignal } from '../process/group';
import { clearTimeout, setTimeout } from '../system/clock';
import { OsError } from '../system/os-error';

const GRACE_MS = 3000;
const MOST_KEPT = 4000;

/** The engine's warnings would otherwise mix with a program's output. */
export const QUIETLY = '--log-level=error';

export interface Answer {
  readonly ok: boolean;
  readonly stdout: string;
  /** The end of both streams. */
  readonly said: string;
}

/** Runs one command of `podman` or `docker`. If `signal` aborts, it gets a moment to tidy up. */
export function askClient(
  client: string,
  args: readonly string[],
  signal?: AbortSignal,
): Promise<Answer> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const child = spawn(client, [QUIETLY, ...args], {
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: true,
    });
    let stdout = '';
    let said = '';
    let timer: NodeJS.Timeout | undefined;
    const hear = (text: string): void => {
      said = (said + text).slice(-MOST_KEPT);
    };
    const stop = (): void => {
      child.kill('SIGTERM');
      timer = setTimeout(() => {
        if (child.pid !== undefined) trySignal(-child.pid, 'SIGKILL');
        child.stdout.destroy();
        child.stderr.destroy();
      }, GRACE_MS);
    };
    signal?.addEventListener('abort', stop);
    child.stderr?.setEncoding('utf8').on('data', hear);
    child.stdout?.setEncoding('utf8').on('data', (text: string) => {
      stdout = (stdout + text).slice(-MOST_KEPT);
      hear(text);
    });
    child.on('error', (error) => reject(new OsError('cannot run', client, error)));
    child.on('close', (status) => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', stop);
      if (signal?.aborted) reject(signal.reason);
      else resolve({ ok: status === 0, stdout: stdout.trim(), said: said.trim() });
    });
  });
}
