// A fake HTTP server and fake programs. Only their syntax is here; the rest loads on first use.
import { NO_LIMIT, usageError } from '../../core/commands/define';
import { Fault, parsing } from '../../core/errors';
import { compilePattern } from '../../core/language/pattern';
import type { Script } from '../../core/script';
import { EMPTY } from '../../util/bytes';
import { parseDuration } from '../../util/duration';
import { addedCommand, print } from '../commands/added/define';
import { takeHttpFlags } from '../commands/http';
import type { Fakes } from './fakes';

const ROUTE_USAGE =
  "[-status=N] [-times=N] [-delay=D] [-H 'name: value']... NAME METHOD PATH [file]";
const STUB_USAGE = "[-status=N] [-stdout=file] [-stderr=file] [-pass] program ['pattern']";
const STUB_FLAG = /^-(?:(status|stdout|stderr)=(.+)|(pass))$/s;

const fakesOf = (script: Script): Fakes =>
  (require('./fakes') as typeof import('./fakes')).Fakes.of(script);

const contentOf = async ({ files }: Script, file: string | undefined): Promise<Buffer> =>
  file === undefined ? EMPTY : files.loadStreamOrFile(file);

const serve = addedCommand({
  name: 'serve',
  usage: 'NAME',
  summary: 'Starts a fake HTTP server on a free port, and puts its URL in $NAME.',
  arity: [1, 1],
  sets: 'named',
  parse([name = '']) {
    if (!/^[A-Za-z_]\w*$/.test(name)) throw usageError('serve', 'NAME');
    return name;
  },
  run: async (ts, _neg, name, script) => ts.setenv(name, await fakesOf(script).serve(name)),
});

const route = addedCommand({
  name: 'route',
  usage: ROUTE_USAGE,
  summary:
    "Has a fake server answer the requests whose path matches a glob, with the file's content; with -times, only so often. The later route wins.",
  parse(args) {
    const refuse = (why?: string): never => {
      throw usageError('route', why ? `${ROUTE_USAGE}: ${why}` : ROUTE_USAGE);
    };
    const [http, own]: [string[], Map<string, string>] = [[], new Map()];
    while (args[0]?.startsWith('-')) {
      const [, name, value = ''] = /^-(times|delay)=(.*)$/s.exec(args[0]) ?? [];
      const taken = args.splice(0, args[0] === '-H' ? 2 : 1);
      if (name) own.set(name, value);
      else http.push(...taken);
    }
    const { status = 200, headers } = takeHttpFlags(http, refuse);
    const [name, method = '', glob = '', file, ...rest] = args;
    if (name === undefined || !/^[A-Za-z-]+$/.test(method) || http.length + rest.length > 0)
      return refuse();
    if (!glob.startsWith('/') || /\?.*=/.test(glob))
      refuse('the path starts with / and has no query');
    if (!/^[1-9]\d*$/.test(own.get('times') ?? '1'))
      refuse('-times takes a whole number from 1 up');
    const times = Number(own.get('times') ?? Number.POSITIVE_INFINITY);
    const delay = parsing(() => parseDuration(own.get('delay') ?? '0'));
    return {
      name,
      file,
      answer: { method: method.toUpperCase(), glob, status, headers, times, delay },
    };
  },
  async run(_ts, _neg, { name, file, answer }, script) {
    fakesOf(script)
      .server(name)
      .add({ ...answer, file, body: await contentOf(script, file) });
  },
});

const stub = addedCommand({
  name: 'stub',
  usage: STUB_USAGE,
  summary:
    'Puts a fake program first on PATH, which answers the calls whose arguments match; with -pass, by running the real one. The later stub wins.',
  arity: [1, NO_LIMIT],
  parse(args) {
    const flags = new Map<string, string>();
    for (let flag = STUB_FLAG.exec(args[0] ?? ''); flag; flag = STUB_FLAG.exec(args[0] ?? '')) {
      flags.set(flag[1] ?? 'pass', flag[2] ?? '');
      args.shift();
    }
    const [program = '', source = '', ...rest] = args;
    const status = Number(/^\d{1,3}$/.exec(flags.get('status') ?? '0')?.[0]);
    if (!/^\w[^\\/:]*$/.test(program) || rest.length > 0 || !(status < 256))
      throw usageError('stub', STUB_USAGE);
    if (flags.has('pass') && flags.size > 1)
      throw new Fault('stub: with -pass, the real program gives the output and the status');
    const pattern = source === '' ? undefined : parsing(() => compilePattern(source));
    return { program, pattern, status, flags };
  },
  async run(_ts, _neg, { program, flags, ...answer }, script) {
    const [stdout, stderr] = [
      await contentOf(script, flags.get('stdout')),
      await contentOf(script, flags.get('stderr')),
    ];
    await fakesOf(script).stub(program, { ...answer, stdout, stderr, passes: flags.has('pass') });
  },
});

const calls = addedCommand({
  name: 'calls',
  usage: '[-v] NAME',
  summary:
    'Sets stdout to a line for each request to a fake server, or each call of a fake program. -v adds headers and bodies.',
  parse(args) {
    const isVerbose = args[0] === '-v';
    const [name, ...rest] = args.slice(isVerbose ? 1 : 0);
    if (name === undefined || rest.length > 0) throw usageError('calls', '[-v] NAME');
    return { name, isVerbose };
  },
  run: (_ts, _neg, { name, isVerbose }, script) =>
    print(script, fakesOf(script).calls(name, isVerbose)),
});

export const fakeCommands = [serve, route, stub, calls];
