import { type Parser, readyMade } from './define';
import { checkAddress, isSuccess, parseUrl, reasonOf, sendRequest } from './request';

const USAGE = "http [-H 'name: value']... METHOD URL [body|@file]";
const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

function takeHeaders(ts: Parser, args: string[]): Record<string, string[]> {
  const headers: Record<string, string[]> = Object.create(null);
  while (args[0] === '-H') {
    const [, header = ''] = args.splice(0, 2);
    const [name = '', value] = header.split(/:(.*)/s);
    if (!TOKEN.test(name) || value === undefined || /[^\t -~\x80-\xff]/.test(value)) {
      ts.fatal(`usage: ${USAGE}: bad header "${header}"`);
    }
    headers[name.toLowerCase()] = [...(headers[name.toLowerCase()] ?? []), value.trim()];
  }
  return headers;
}

export const http = readyMade({
  usage: `[!] ${USAGE}`,
  summary:
    'Makes a request and sets stdout to the body of the response, whose status must be 2xx; after !, any other. Redirects are not followed. A URL that starts with / is relative to $SERVER_URL, and a body sent to it is JSON unless a header says otherwise.',
  parse(ts: Parser, _neg, args) {
    const headers = takeHeaders(ts, args);
    const [method = '', address, data, ...rest] = args;
    if (!/^[A-Za-z][A-Za-z-]*$/.test(method) || address === undefined || rest.length > 0) {
      ts.fatal(`usage: ${USAGE}`);
    }
    checkAddress(ts, address, USAGE);
    return { headers, method, address, data };
  },
  async run(ts, neg, { headers, method, address, data }) {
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
    if (isSuccess(response.statusCode) !== neg) return;
    const status = `${response.statusCode} ${response.statusMessage}`;
    ts.fatal(`${method} ${address}: unexpected ${neg ? 'success' : 'status'} ${status}`);
  },
});
