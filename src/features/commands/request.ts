import type { IncomingMessage } from 'node:http';
// Not the global, which may be jsdom's.
import { URL } from 'node:url';
import type { TestScript } from '../../core/api';
import type { Parser } from './define';

export interface HttpRequest {
  readonly method: string;
  readonly url: URL;
  readonly headers?: Record<string, string[]>;
  readonly body?: Buffer;
  readonly signal: AbortSignal;
}

function toUrl(ts: Parser, text: string, usage: string): URL {
  if (/^https?:\/\//i.test(text) && URL.canParse(text)) return new URL(text);
  return ts.fatal(`usage: ${usage}: "${text}" is not an http or https URL`);
}

/** As far as that can be done without the script's variables. */
export function checkAddress(ts: Parser, address: string, usage: string): void {
  if (!address.startsWith('/')) toUrl(ts, address, usage);
}

/** A path alone is taken as one of the server at `$SERVER_URL`. */
export function parseUrl(ts: TestScript, given: string, usage: string): URL {
  const server = given.startsWith('/') ? ts.getenv('SERVER_URL') : undefined;
  if (server === '') ts.fatal(`usage: ${usage}: "${given}" is a path, and $SERVER_URL is not set`);
  return toUrl(ts, (server?.replace(/\/$/, '') ?? '') + given, usage);
}

/** Not `fetch`, which refuses some ports and headers, follows redirects and keeps sockets open. */
export function sendRequest({ url, body, ...options }: HttpRequest): Promise<IncomingMessage> {
  const client: typeof import('node:http') =
    url.protocol === 'https:' ? require('node:https') : require('node:http');
  // The Host header must be a string, not a list of one.
  const headers = Object.fromEntries(
    Object.entries(options.headers ?? {}).map(([name, values]) => [
      name,
      values.length === 1 ? values[0] : values,
    ]),
  );
  if (body && !headers['transfer-encoding']) headers['content-length'] ??= String(body.length);
  return new Promise((resolve, reject) => {
    client
      .request(url, { ...options, headers, agent: false }, resolve)
      .on('error', reject)
      .end(body);
  });
}

export const isSuccess = (status = 0): boolean => status >= 200 && status < 300;

/** When all of a host's addresses fail, the error has a code but no message. */
export const reasonOf = (error: unknown): string =>
  (error as Error).message || String((error as NodeJS.ErrnoException).code);
