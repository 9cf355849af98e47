import { type Parser, readyMade } from './define';
import { checkAddress, isSuccess, parseUrl, reasonOf, sendRequest } from './request';

/** Errors leave out `-status`, since released scripts check their text. */
const USAGE = "http [-H 'name: value']... METHOD URL [body|@file]";
const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

/** Takes `-status` and `-H` off the front of the arguments. */
export function takeHttpFlags(
  args: string[],
  refuse: (reason: string) => never,
): { status: number | undefined; headers: Record<string, string[]> } {
  const headers: Record<string, string[]> = Object.create(null);
  let status: number | undefined;
  while (args[0] === '-H' || args[0]?.startsWith('-status=')) {
    const flag = args.shift() as string;
    if (flag !== '-H') {
      status = Number(
        /^-status=([2-5]\d\d)$/.exec(flag)?.[1] ?? refuse(`bad ${flag}: want 200 to 599`),
      );
      continue;
    }
    const header = args.shift() ?? '';
    const [name = '', value] = header.split(/:(.*)/s);
    if (!TOKEN.test(name) || value === undefined || /[^\t -~\x80-\xff]/.test(value))
      refuse(`bad header "${header}"`);
    headers[name.toLowerCase()] = [...(headers[name.toLowerCase()] ?? []), value.trim()];
  }
  return { status, headers };
}

export const http = readyMade({
  usage: USAGE.replace('http', '[!] http [-status=N]'),
  summary:
    'Makes a request and sets stdout to the body of the response, whose status must be 2xx, or N; after !, any other. Redirects are not followed. A URL that starts with / is relative to $SERVER_URL, and a body sent to it is JSON unless a header says otherwise.',
  parse(ts: Parser, _neg, args) {
    const { status: wanted, headers } = takeHttpFlags(args, (why) =>
      ts.fatal(`usage: ${USAGE}: ${why}`),
    );
    const [method = '', address, data, ...rest] = args;
    if (!/^[A-Za-z][A-Za-z-]*$/.test(method) || address === undefined || rest.length > 0) {
      ts.fatal(`usage: ${USAGE}`);
    }
    checkAddress(ts, address, USAGE);
    return { wanted, headers, method, address, data };
  },
  async run(ts, neg, { wanted, headers, method, address, data }) {
    const url = parseUrl(ts, address, USAGE);
    const body = data?.startsWith('@') ? ts.readBytes(data.slice(1)) : Buffer.from(data ?? '');
    if (data && address.startsWith('/')) headers['content-type'] ??= ['application/json'];
    const request = { method, url, headers, body: data ? body : undefined, signal: ts.signal };

    ts.stdout.write('');
    const response = await sendRequest(request).catch((error) => {
      ts.signal.throwIfAborted();
      // Not excused by `!`: a server that is down has not refused anything.
      return ts.fatal(`${method} ${address}: no response: ${reasonOf(error)}`);
    });
    for await (const chunk of response) ts.stdout.write(chunk);
    const isWanted =
      wanted === undefined ? isSuccess(response.statusCode) : response.statusCode === wanted;
    if (isWanted !== neg) return;
    const status = `${response.statusCode} ${response.statusMessage}`;
    ts.fatal(
      `${method} ${address}: unexpected ${neg && !wanted ? 'success' : 'status'} ${status}${wanted && !neg ? `, want ${wanted}` : ''}`,
    );
  },
});
