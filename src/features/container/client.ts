import { spawn } from 'node:child_process';
import { trySignal } from '../../core/process/group';
import { now, settlesWithin } from '../../util/clock';
import { OsError } from '../../util/os-error';

const GRACE_MS = 4000;
const MOST_KEPT = 4000;

/** The engine's warnings would otherwise mix with a program's output. */
export const QUIETLY = '--log-level=error';

export interface Answer {
  readonly ok: boolean;
  readonly stdout: string;
  /** The end of both streams. */
  readonly said: string;
}

/**
 * Runs one command of `podman` or `docker`. If `signal` aborts, it gets a moment to tidy up,
 * and before that `persuade` may try to make it end by itself.
 */
export function askClient(
  client: string,
  args: readonly string[],
  signal?: AbortSignal,
  persuade?: (pid: number) => void,
): Promise<Answer> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const child = spawn(client, [QUIETLY, ...args], {
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: true,
    });
    let stdout = '';
    let said = '';
    const closed = new Promise((done) => child.on('close', done));
    const hear = (text: string): void => {
      said = (said + text).slice(-MOST_KEPT);
    };
    const stop = async (): Promise<void> => {
      if (child.pid === undefined) return;
      for (const giveUpAt = now() + GRACE_MS; persuade && now() < giveUpAt; ) {
        persuade(child.pid);
        if (await settlesWithin(closed, 100)) return;
      }
      child.kill('SIGTERM');
      if (await settlesWithin(closed, GRACE_MS)) return;
      trySignal(-child.pid, 'SIGKILL');
      child.stdout.destroy();
      child.stderr.destroy();
    };
    signal?.addEventListener('abort', stop);
    child.stderr?.setEncoding('utf8').on('data', hear);
    child.stdout?.setEncoding('utf8').on('data', (text: string) => {
      stdout = (stdout + text).slice(-MOST_KEPT);
      hear(text);
    });
    child.on('error', (error) => reject(new OsError('cannot run', client, error)));
    child.on('close', (status) => {
      signal?.removeEventListener('abort', stop);
      if (signal?.aborted) reject(signal.reason);
      else resolve({ ok: status === 0, stdout: stdout.trim(), said: said.trim() });
    });
  });
}
