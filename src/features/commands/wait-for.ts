import fs from 'node:fs';
import type { TestScript } from '../../core/api';
import { type Parser, readyMade } from './define';
import { checkAddress, isSuccess, parseUrl, reasonOf, sendRequest } from './request';

const USAGE = 'wait-for file|not-empty PATH [timeout], or wait-for http URL [status] [timeout]';
const DEFAULT_TIMEOUT = '30s';
const POLL_MS = 20;

/** A timer, and the function that cancels it. A socket's is the one that test runners never fake. */
function after(milliseconds: number, action: () => void): () => void {
  const { Socket } = require('node:net') as typeof import('node:net');
  const socket = new Socket().setTimeout(Math.min(Math.max(milliseconds, 1), 2 ** 31 - 1), action);
  return () => socket.setTimeout(0);
}

/** Undefined once the thing is there, and otherwise what was found instead. */
type Probe = (signal: AbortSignal) => Promise<string | undefined>;

function fileProbe(file: string, needsContent: boolean): Probe {
  return async () => {
    if (!fs.existsSync(file)) return 'it does not exist';
    const stats = fs.statSync(file);
    const size = stats.isDirectory() && needsContent ? fs.readdirSync(file).length : stats.size;
    return needsContent && size === 0 ? 'it is empty' : undefined;
  };
}

function httpProbe(url: URL, status: number | undefined): Probe {
  return async (signal) => {
    const response = await sendRequest({ method: 'GET', url, signal });
    response.destroy();
    const fits = status ? response.statusCode === status : isSuccess(response.statusCode);
    return fits ? undefined : `its status is ${response.statusCode}`;
  };
}

/** Probes until one succeeds or time is up, and returns what the last one found. */
async function poll(ts: TestScript, probe: Probe, timeout: number): Promise<string | undefined> {
  const { signal } = ts;
  const limit = new AbortController();
  const giveUp = (): void => limit.abort();
  const cancel = after(timeout, giveUp);
  signal.addEventListener('abort', giveUp);
  try {
    let found: string | undefined = 'it did not answer';
    while (found !== undefined && !limit.signal.aborted) {
      const before: string = found;
      found = await probe(limit.signal).catch((error) =>
        limit.signal.aborted ? before : reasonOf(error),
      );
      if (found !== undefined) await new Promise<void>((resolve) => after(POLL_MS, resolve));
    }
    signal.throwIfAborted();
    return found;
  } finally {
    cancel();
    signal.removeEventListener('abort', giveUp);
  }
}

export const waitFor = readyMade({
  usage: `[!] ${USAGE}`,
  summary:
    'Waits until a file exists, a file or directory has content, or a URL answers with the status (default: any 2xx). The default timeout is 30s. After !, it must not happen in that time.',
  parse(ts: Parser, _neg, [kind = '', target, ...rest]) {
    const status = kind === 'http' && /^\d{3}$/.test(rest[0] ?? '') ? rest.shift() : undefined;
    const [timeout = DEFAULT_TIMEOUT, ...extra] = rest;
    if (!['file', 'not-empty', 'http'].includes(kind) || !target || extra.length > 0) {
      ts.fatal(`usage: ${USAGE}`);
    }
    if (kind === 'http') checkAddress(ts, target, USAGE);
    return { kind, target, status, timeout, milliseconds: Math.max(ts.parseDuration(timeout), 0) };
  },
  async run(ts, neg, { kind, target, status, timeout, milliseconds }) {
    const probe =
      kind === 'http'
        ? httpProbe(parseUrl(ts, target, USAGE), status ? Number(status) : undefined)
        : fileProbe(ts.mkAbs(target), kind === 'not-empty');
    const found = await poll(ts, probe, milliseconds);
    if (neg && found === undefined) ts.fatal(`unexpected success waiting for ${target}`);
    if (!neg && found !== undefined) {
      ts.fatal(`timed out after ${timeout} waiting for ${target}: ${found}`);
    }
  },
});
