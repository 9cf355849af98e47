// Finds podman or docker, and runs its commands.

import { spawn } from 'node:child_process';
import path from 'node:path';
import { findProgram } from '../../core/process/executable';
import { trySignal } from '../../core/process/group';
import { now, settlesWithin } from '../../util/clock';
import { OsError } from '../../util/os-error';

const GRACE_MS = 4000;
const KEPT_CHARACTERS = 4000;

/** The engine's warnings would otherwise mix with a program's output. */
export const ERRORS_ONLY = '--log-level=error';

export interface ClientResult {
  readonly ok: boolean;
  readonly stdout: string;
  /** The end of both streams. */
  readonly output: string;
}

/**
 * Runs one command of `podman` or `docker`. If `signal` aborts, `stopGently` is tried first,
 * then SIGTERM, then SIGKILL.
 */
export function runClient(
  client: string,
  args: readonly string[],
  signal?: AbortSignal,
  stopGently?: (pid: number) => void,
): Promise<ClientResult> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const child = spawn(client, [ERRORS_ONLY, ...args], {
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: true,
    });
    let stdout = '';
    let output = '';
    const closed = new Promise((done) => child.on('close', done));
    const keep = (text: string): void => {
      output = (output + text).slice(-KEPT_CHARACTERS);
    };
    const stop = async (): Promise<void> => {
      if (child.pid === undefined) return;
      for (const giveUpAt = now() + GRACE_MS; stopGently && now() < giveUpAt; ) {
        stopGently(child.pid);
        if (await settlesWithin(closed, 100)) return;
      }
      child.kill('SIGTERM');
      if (await settlesWithin(closed, GRACE_MS)) return;
      trySignal(-child.pid, 'SIGKILL');
      child.stdout.destroy();
      child.stderr.destroy();
    };
    signal?.addEventListener('abort', stop);
    child.stderr?.setEncoding('utf8').on('data', keep);
    child.stdout?.setEncoding('utf8').on('data', (text: string) => {
      stdout = (stdout + text).slice(-KEPT_CHARACTERS);
      keep(text);
    });
    child.on('error', (error) => reject(new OsError('cannot run', client, error)));
    child.on('close', (status) => {
      signal?.removeEventListener('abort', stop);
      if (signal?.aborted) reject(signal.reason);
      else resolve({ ok: status === 0, stdout: stdout.trim(), output: output.trim() });
    });
  });
}

const CHOICE = 'TESTSCRIPT_CONTAINER_ENGINE';
const NO_SUCH_IMAGE = /image not known|no such (?:image|object)|failed to find image/i;

export interface Engine {
  /** The path of `podman` or `docker`. */
  readonly client: string;
  readonly isPodman: boolean;
  /** The options of `run` under which a container's files belong to the user. */
  readonly asUser: readonly string[];
}

export interface Identity {
  readonly isPodman: boolean;
  readonly isRootless: boolean;
  readonly uid: number;
  readonly gid: number;
}

export function userOptions({ isPodman, isRootless, uid, gid }: Identity): string[] {
  // Rootless Docker maps the container's root to the user, and every other id to an unrelated one.
  if (isRootless && !isPodman) return ['--user=0:0'];
  return [...(isRootless ? ['--userns=keep-id'] : []), `--user=${uid}:${gid}`];
}

function installedClients(): string[] {
  const chosen = process.env[CHOICE];
  const context = { cwd: process.cwd(), getenv: (name: string) => process.env[name] ?? '' };
  const names = chosen ? [chosen] : ['podman', 'docker'];
  const clients = names.flatMap((name) => findProgram(name, context) ?? []);
  if (clients.length > 0) return clients;
  throw new Error(
    chosen
      ? `no container engine: ${CHOICE} names ${chosen}, which was not found`
      : 'no container engine: neither podman nor docker is on PATH',
  );
}

/** Undefined if the client's engine answers, and has the image if one is given. */
async function whyUnusable(
  client: string,
  image: string | undefined,
  signal: AbortSignal,
): Promise<string | undefined> {
  const name = path.basename(client);
  const question = image ? ['image', 'inspect', '--format={{.Id}}', '--', image] : ['version'];
  const { ok, output } = await runClient(client, question, signal);
  if (ok) return undefined;
  if (NO_SUCH_IMAGE.test(output))
    return `${name} has no image ${image}; run "${name} pull ${image}"`;
  const subject = image ? `look up the image ${image}` : 'reach its engine';
  return `${name} cannot ${subject}: ${output.split('\n').at(-1)}`;
}

async function describe(client: string, signal: AbortSignal): Promise<Engine> {
  const ask = async (...args: string[]): Promise<string> =>
    (await runClient(client, args, signal)).stdout;
  // Some systems install podman under the name docker.
  const isPodman = path.basename(client) === 'podman' || /podman/i.test(await ask('--version'));
  const [uid, gid] = [process.geteuid?.() ?? 0, process.getegid?.() ?? 0];
  const isRootless = isPodman
    ? uid !== 0
    : (await ask('info', '--format={{.SecurityOptions}}')).includes('rootless');
  return { client, isPodman, asUser: userOptions({ isPodman, isRootless, uid, gid }) };
}

/** The first engine that works and has the image. Nothing is pulled. */
export async function chooseEngine(
  image: string | undefined,
  signal: AbortSignal,
): Promise<Engine> {
  if (process.platform === 'win32') {
    throw new Error('unsupported: containers on windows, whose paths no container can share');
  }
  const reasons: string[] = [];
  for (const client of installedClients()) {
    const reason = await whyUnusable(client, image, signal);
    if (reason === undefined) return describe(client, signal);
    reasons.push(reason);
  }
  throw new Error(reasons.join('\n'));
}
