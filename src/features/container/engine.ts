import path from 'node:path';
import { findProgram } from '../../core/process/lookup';
import { askClient } from './client';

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
  // Rootless Docker maps the container's root to the user, and every other id to a stranger.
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

/** Why the client cannot serve, if it cannot. With no image, only whether its engine answers. */
async function objection(
  client: string,
  image: string | undefined,
  signal: AbortSignal,
): Promise<string | undefined> {
  const name = path.basename(client);
  const question = image ? ['image', 'inspect', '--format={{.Id}}', '--', image] : ['version'];
  const { ok, said } = await askClient(client, question, signal);
  if (ok) return undefined;
  if (NO_SUCH_IMAGE.test(said)) return `${name} has no image ${image}; run "${name} pull ${image}"`;
  const subject = image ? `look up the image ${image}` : 'reach its engine';
  return `${name} cannot ${subject}: ${said.split('\n').at(-1)}`;
}

async function describe(client: string, signal: AbortSignal): Promise<Engine> {
  const ask = async (...args: string[]): Promise<string> =>
    (await askClient(client, args, signal)).stdout;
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
  const objections: string[] = [];
  for (const client of installedClients()) {
    const reason = await objection(client, image, signal);
    if (reason === undefined) return describe(client, signal);
    objections.push(reason);
  }
  throw new Error(objections.join('\n'));
}
