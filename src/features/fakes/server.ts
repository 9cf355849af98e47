import http from 'node:http';
import path from 'node:path';
import { Minimatch } from 'minimatch';
import { endsLine } from '../../util/bytes';
import { delay } from '../../util/clock';
import { LOOPBACK, listenOnLoopback } from './loopback';
import type { Call, Recorder } from './record';

export interface Route {
  readonly method: string;
  readonly glob: string;
  readonly status: number;
  readonly headers: Record<string, string[]>;
  /** How many more requests it answers. */
  times: number;
  readonly delay: number;
  readonly file: string | undefined;
  readonly body: Buffer;
}

const CONTENT_TYPES = new Map(
  Object.entries({
    '': 'text/plain; charset=utf-8',
    '.css': 'text/css',
    '.csv': 'text/csv',
    '.gz': 'application/gzip',
    '.html': 'text/html; charset=utf-8',
    '.js': 'text/javascript',
    '.json': 'application/json',
    '.md': 'text/markdown',
    '.png': 'image/png',
    '.svg': 'image/svg+xml',
    '.tgz': 'application/gzip',
    '.txt': 'text/plain; charset=utf-8',
    '.xml': 'application/xml',
    '.yaml': 'application/yaml',
    '.yml': 'application/yaml',
    '.zip': 'application/zip',
  }),
);
/** They vary with the port and with the client's version. */
const UNRECORDED = ['host', 'connection'];
const NOT_IMPLEMENTED = 501;
const MOST_ROUTES_NAMED = 8;

/** A path as it was sent, and with its escapes resolved, as `/@scope%2fname` needs. */
function spellingsOf(url: string): string[] {
  const sent = url.replace(/\?.*/s, '');
  try {
    return [sent, decodeURIComponent(sent)];
  } catch {
    return [sent];
  }
}

export class FakeServer {
  readonly #routes: { readonly route: Route; readonly pattern: Minimatch }[] = [];
  readonly #closing = new AbortController();
  readonly #server = http.createServer((request, response) => {
    // A client may hang up at any moment.
    this.#answer(request, response).catch(() => response.destroy());
  });

  constructor(
    private readonly name: string,
    private readonly recorder: Recorder,
  ) {
    this.#server.on('connect', ({ url }, socket) => {
      recorder.fail(`${name} is no proxy, and was asked for CONNECT ${url}`);
      socket.destroy();
    });
  }

  async listen(): Promise<string> {
    return `http://${LOOPBACK}:${await listenOnLoopback(this.#server)}`;
  }

  add(route: Route): void {
    this.#routes.push({
      route,
      pattern: new Minimatch(route.glob, { dot: true, platform: 'linux' }),
    });
  }

  close(): void {
    this.#closing.abort();
    this.#server.close().closeAllConnections();
  }

  async #answer(request: http.IncomingMessage, response: http.ServerResponse): Promise<void> {
    const { method = '', url = '' } = request;
    const paths = spellingsOf(url);
    const { route } =
      this.#routes.findLast(
        ({ route, pattern }) =>
          route.times > 0 && route.method === method && paths.some((one) => pattern.match(one)),
      ) ?? {};
    if (route) route.times--;
    else
      this.recorder.fail(`no route of ${this.name} answers ${method} ${url}${this.#listRoutes()}`);
    await this.#record(request);
    // Or a client's output would differ from one run to the next.
    response.sendDate = false;
    if (!route)
      return void response.writeHead(NOT_IMPLEMENTED).end('testscript: no route answers this\n');
    if (route.delay > 0) await delay(route.delay, this.#closing.signal);
    const type =
      CONTENT_TYPES.get(path.extname(route.file ?? '').toLowerCase()) ?? 'application/octet-stream';
    response.statusCode = route.status;
    const headers = { ...(route.file !== undefined && { 'content-type': type }), ...route.headers };
    for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
    response.end(route.body);
  }

  /** Throws if there is no room for it. */
  async #record(request: http.IncomingMessage): Promise<void> {
    const call: Call = { line: `${request.method} ${request.url}`, details: [] };
    const keep = (data: Buffer): void => {
      if (!this.recorder.hasRoomFor(data.length)) throw new Error('the record is full');
      call.details.push(data);
    };
    const headers = Object.entries(request.headersDistinct)
      .filter(([name]) => !UNRECORDED.includes(name))
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .flatMap(([name, values = []]) => values.map((value) => `${name}: ${value}\n`));
    this.recorder.hasRoomFor(call.line.length);
    keep(Buffer.from(`${headers.join('')}\n`, 'latin1'));
    this.recorder.add(call);
    for await (const chunk of request) keep(chunk);
    if (call.details.length > 1)
      keep(Buffer.from(endsLine(call.details.at(-1) as Buffer) ? '\n' : '\n\n'));
  }

  #listRoutes(): string {
    const routes = this.#routes
      .slice(-MOST_ROUTES_NAMED)
      .map(({ route }) => `${route.method} ${route.glob}${route.times > 0 ? '' : ' (used up)'}`);
    return routes.length > 0 ? `; it has ${routes.join(', ')}` : '';
  }
}
